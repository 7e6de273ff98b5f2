"""Fits the weights, with JAX and Optax. Nothing else imports the `train` extra."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from ...golden.spec import network as spec
from ...golden.spec.network import Layer, Weights
from .compiled import Compiled
from .targets import MOST_SLACK_STEPS, STILL_COST, Targets

Array = Any
Tree = dict[str, dict[str, Array]]

RATE, DECAY = 0.008, 0.02
WARM_STEPS, FALLING_SHARE, ROUNDED_SHARE = 200, 0.6, 0.15  # the shares are of the last steps
# What an error of each output costs. A missed VT or VF costs more than a false one.
COSTS = np.array([1.0, 1.5, 0.2, 0.15, 0.07, 0.03])  # as Output, and then a VT that is near
# Two leads' logits of a ventricular beat are added. So a lead gives its own for these steps either
# side of its beat, and zero while it has no beats.
KIND_STEPS, SILENT_COST = 4, 0.002
MISSED_COSTS = np.array([3.3, 2.5, 1.5])


def first_weights(seed: int) -> Weights:
    random, weights = np.random.default_rng(seed), {}
    for layer in spec.LAYERS:
        inputs, head = spec.columns(layer) - 1, layer.name in spec.HEADS
        gain = 1 if layer.depthwise else 0.3 if head else 0.6 if layer.residual else 1.2
        w = random.normal(0, gain / np.sqrt(inputs), (layer.width, inputs))
        if layer.depthwise and layer.every > spec.BY_NAME[layer.source].every:
            w = 0.3 * w + 1 / layer.taps  # nearly a mean
        weights[layer.name] = np.c_[w.clip(-0.9, 0.9), np.full(layer.width, -0.5 * head)]
    return weights


def _as_tree(weights: dict[str, Array]) -> Tree:
    """The optimiser treats a mix of channels apart from taps, heads and biases."""
    tree = {}
    for layer in spec.LAYERS:
        w = jnp.asarray(weights[layer.name], jnp.float32).T
        kind = "rest" if layer.depthwise or layer.name in spec.HEADS else "mix"
        tree[layer.name] = {kind: w[:-1], "bias": w[-1]}
    return tree


def _as_weights(tree: Tree) -> dict[str, Array]:
    return {k: jnp.vstack([x.get("mix", x.get("rest")), x["bias"]]).T for k, x in tree.items()}


def forward(weights: dict[str, Array], inputs: Array) -> dict[str, Array]:
    """As `golden.beats.network.layers`, for a batch whose length suits the slowest layer."""
    rows = {spec.INPUT.name: inputs}
    for layer in spec.LAYERS:
        w = weights[layer.name].T
        taps = [_read(rows, layer, layer.source, k * layer.gap) for k in range(layer.taps)]
        if layer.depthwise:
            total = sum(x * w[k] for k, x in enumerate(taps))
        else:
            total = jnp.concatenate(taps, axis=-1) @ w[:-1]
        total += w[-1] * spec.BIAS_INPUT
        if layer.residual:
            total += _read(rows, layer, layer.residual, layer.lag)
        most = 2.0 ** (spec.ACTIVATION.whole - 1)
        rows[layer.name] = jnp.clip(jax.nn.relu(total) if layer.relu else total, -most, most)
    return rows


def _read(rows: dict[str, Array], layer: Layer, name: str, back: int) -> Array:
    x, every = rows[name], spec.BY_NAME[name].every
    x = jax.lax.pad(x, 0.0, [(0, 0, 0), (back, -back, 0), (0, 0, 0)])
    if every > layer.every:
        return jnp.repeat(x, every // layer.every, axis=1)
    return x.reshape(len(x), -1, layer.every // every, x.shape[2])[:, :, 0]


def _surprise(logit: Array, label: Array, missed: Array = 1.0) -> Array:
    """The cross entropy, where the label is known. A label over 1 counts so many times."""
    return missed * jnp.maximum(label, 0) * jax.nn.softplus(-logit) + (
        label == 0
    ) * jax.nn.softplus(logit)


def _beat_losses(logits: Array, counted: Array, beats: Array) -> Array:
    """For one example. A beat is asked for in the three steps, near its label, that suit best."""
    step, slack, ventricular = beats.astype(jnp.int32).T
    apart = jnp.arange(-MOST_SLACK_STEPS, MOST_SLACK_STEPS + 1)
    near = jnp.clip(step[:, None] + apart, 0, len(logits) - 1)
    threes: Array = sum(jnp.roll(logits[:, 0], by) for by in (-1, 0, 1)) / 3
    far = jnp.abs(apart) / jnp.maximum(slack[:, None], 1)
    best = jnp.where(far <= 1, threes[near] - 1.5 * far**2, -jnp.inf).argmax(axis=1)
    at = jnp.clip(step + apart[best], 2, len(logits) - 3)

    def around(chosen: Array, reach: int) -> Array:
        marks = jnp.zeros(len(logits)).at[at].add(1.0 * (chosen & (slack > 0)))
        return sum(jnp.roll(marks, by) for by in range(-reach, reach + 1)) > 0.5

    beat = jnp.where(around(slack > 0, 1), 1, jnp.where(around(slack > 0, 2), -1, 0))
    yes, no = (around(ventricular == label, KIND_STEPS) for label in (1, 0))
    kind = _surprise(logits[:, 1], jnp.where(yes == no, -1, yes)) * 3 / (2 * KIND_STEPS + 1)
    silent = (counted == STILL_COST) * SILENT_COST * logits[:, 1] ** 2
    return jnp.stack([counted * _surprise(logits[:, 0], beat), (counted > 0) * kind + silent]).mean(
        1
    )


def example_losses(beats: Array, rhythms: Array, truth: Targets) -> Array:
    """For one example: of each output, and of an alarm whose VT is only known to be near."""
    highest = jax.lax.top_k(jnp.where(truth.vt_near, rhythms[:, 0], -99), 4)[0]
    each = [
        _beat_losses(beats, truth.counted, truth.beats),
        _surprise(rhythms, truth.rhythms, MISSED_COSTS).mean(axis=0),
        jax.nn.softplus(-highest).mean() * truth.vt_near.any(),
    ]
    return COSTS * jnp.hstack(each)


def losses(weights: dict[str, Array], batch: Targets) -> Array:
    rows = forward(weights, batch.inputs.astype(jnp.float32))
    return jax.vmap(example_losses)(rows["beats"], rows["rhythms"], batch).mean(axis=0)


def _slopes_of_sum(each: Callable[..., Array], *arguments: int) -> Callable[..., Any]:
    """A function that gives the slopes of the sum of some losses, and the losses."""

    def total(*given: Any) -> tuple[Array, Array]:
        values = each(*given)
        return values.sum(), values

    return jax.jit(jax.grad(total, arguments, has_aux=True))


_by_jax, _of_heads = _slopes_of_sum(losses, 0), _slopes_of_sum(example_losses, 0, 1)
_compiled = cache(Compiled)


def slopes_by_jax(weights: dict[str, Array], batch: Targets) -> tuple[dict[str, Array], Array]:
    (slopes,), each = _by_jax(weights, batch)
    return slopes, each


def slopes_compiled(weights: dict[str, Array], batch: Targets) -> tuple[dict[str, Array], Array]:
    """The same, faster on a CPU."""
    each, (count, rows, _) = [], batch.inputs.shape

    def of_heads(number: int, beats: Array, rhythms: Array) -> Array:
        truth = Targets(batch.inputs[0, :0], *(field[number] for field in batch[1:]))
        slopes, own = _of_heads(beats, rhythms, truth)
        each.append(np.asarray(own))
        return slopes

    slopes = _compiled(rows * spec.INPUT.every).slopes(weights, batch.inputs, of_heads)
    return {name: own / count for name, own in slopes.items()}, np.mean(each, axis=0)


def schedule(done: int, steps: int) -> tuple[float, bool]:
    """The rate of learning, and whether the weights are rounded as they will be."""
    left = 1 - done / steps
    return RATE * min(done / WARM_STEPS, 1, left / FALLING_SHARE), left < ROUNDED_SHARE


def _optimiser() -> Any:
    """Muon for the mixes of channels, and Adam for the rest."""
    kinds = {"mix": optax.contrib.muon(1, weight_decay=DECAY), "rest": optax.adam(1 / 3, b2=0.99)}

    def kind_of(tree: Tree) -> dict[str, dict[str, str]]:
        return {
            name: {key: "mix" if key == "mix" else "rest" for key in tree[name]} for name in tree
        }

    return optax.chain(optax.clip_by_global_norm(0.5), optax.multi_transform(kinds, kind_of))


def fit(
    batches: Iterable[Targets],
    steps: int,
    first: Weights,
    report: Callable[[int, Array], None],
    pace: float = 1,
) -> Weights:
    """`report` hears each step's number and its `losses`. `pace` scales the rate of learning."""
    optimiser, lsb = _optimiser(), spec.WEIGHT.lsb
    find_slopes = slopes_compiled if jax.default_backend() == "cpu" else slopes_by_jax

    @jax.jit
    def step(tree: Tree, state: Any, slopes: dict[str, Array], rate: float, rounded: bool) -> Any:
        updates, state = optimiser.update(_as_tree(slopes), state, tree)
        bounds = spec.WEIGHT.lowest * lsb, spec.WEIGHT.highest * lsb
        tree = jax.tree.map(lambda w, by: jnp.clip(w + rate * by, *bounds), tree, updates)
        used = jax.tree.map(lambda w: jnp.where(rounded, jnp.round(w / lsb) * lsb, w), tree)
        return tree, state, _as_weights(used)

    tree = _as_tree(dict(first))
    state, weights = optimiser.init(tree), _as_weights(tree)
    for done, batch in zip(range(1, steps + 1), batches, strict=False):
        slopes, each = find_slopes(weights, batch)
        rate, rounded = schedule(done, steps)
        tree, state, weights = step(tree, state, slopes, pace * rate, rounded)
        report(done, each)
    return {name: np.array(w, np.float64) for name, w in weights.items()}
