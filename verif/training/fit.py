"""Fits the weights, with JAX. Nothing else imports the `train` extra."""

from collections.abc import Callable, Iterable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from ...golden.spec import network as spec
from ...golden.spec.network import Layer, Weights
from .targets import MOST_SLACK_STEPS, Targets

Array = Any
Tree = dict[str, dict[str, Array]]

RATE, DECAY = 0.012, 0.02
ROUNDED_SHARE = 0.2  # for this last share of the steps, the weights are rounded as they will be
# What an error of each output costs. A missed VT or VF costs more than a false one.
BEAT_COST, VENTRICULAR_COST, NEAR_COST = 1.0, 1.0, 0.01
RHYTHM_COSTS, MISSED_COSTS = np.array([0.25, 0.2, 0.08]), np.array([1.5, 1.5, 1])


def first_weights(seed: int) -> Tree:
    random, tree = np.random.default_rng(seed), {}
    for layer in spec.LAYERS:
        inputs = spec.columns(layer) - 1
        gain = 0.3 if layer.name in spec.HEADS else 0.6 if layer.residual else 1.2
        w = random.normal(
            0, (1 if layer.depthwise else gain) / np.sqrt(inputs), (inputs, layer.width)
        )
        if layer.depthwise and layer.every > spec.BY_NAME[layer.source].every:
            w = 0.3 * w + 1 / layer.taps  # a mean
        bias = np.full(layer.width, -0.5 * (layer.name in spec.HEADS))
        tree[layer.name] = {"taps" if layer.depthwise else "mix": w, "bias": bias}
    return jax.tree.map(lambda w: jnp.asarray(w, jnp.float32), tree)


def as_weights(tree: Tree) -> dict[str, Array]:
    return {
        name: jnp.vstack([own.get("mix", own.get("taps")), own["bias"]]).T
        for name, own in tree.items()
    }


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
        rows[layer.name] = jnp.minimum(jax.nn.relu(total), most) if layer.relu else total
    return rows


def _read(rows: dict[str, Array], layer: Layer, name: str, back: int) -> Array:
    x, every = rows[name], spec.BY_NAME[name].every
    x = jax.lax.pad(x, 0.0, [(0, 0, 0), (back, -back, 0), (0, 0, 0)])
    if every > layer.every:
        return jnp.repeat(x, every // layer.every, axis=1)
    return x.reshape(len(x), -1, layer.every // every, x.shape[2])[:, :, 0]


def _surprise(logit: Array, label: Array, missed: Array = 1.0) -> Array:
    """The cross entropy, where the label is known."""
    return missed * (label == 1) * jax.nn.softplus(-logit) + (label == 0) * jax.nn.softplus(logit)


def _beat_losses(logits: Array, counted: Array, beats: Array) -> Array:
    """For one example. A beat is asked for in the three steps, near its label, that suit best."""
    step, slack, ventricular = beats.astype(jnp.int32).T
    apart = jnp.arange(-MOST_SLACK_STEPS, MOST_SLACK_STEPS + 1)
    near = jnp.clip(step[:, None] + apart, 0, len(logits) - 1)
    threes = jnp.convolve(jax.lax.stop_gradient(logits[:, 0]), jnp.ones(3) / 3, "same")
    far = jnp.abs(apart) / jnp.maximum(slack[:, None], 1)
    best = jnp.where(far <= 1, threes[near] - 1.5 * far**2, -jnp.inf).argmax(axis=1)
    at = jnp.clip(step + apart[best], 0, len(logits) - 1)

    def around(chosen: Array, reach: int) -> Array:
        marks = jnp.zeros(len(logits)).at[at].add(1.0 * (chosen & (slack > 0)))
        return jnp.convolve(marks, jnp.ones(2 * reach + 1), "same") > 0.5

    beat = jnp.where(around(slack > 0, 1), 1, jnp.where(around(slack > 0, 2), -1, 0))
    kind = jnp.where(around(ventricular == 1, 1), 1, jnp.where(around(ventricular == 0, 1), 0, -1))
    return (
        counted * jnp.stack([_surprise(logits[:, 0], beat), _surprise(logits[:, 1], kind)])
    ).mean(1)


def losses(weights: dict[str, Array], batch: Targets) -> Array:
    """Of each output, and then of the alarms whose VT is only known to be near."""
    rows = forward(weights, batch.inputs.astype(jnp.float32))
    beats = jax.vmap(_beat_losses)(rows["beats"], batch.counted, batch.beats).mean(axis=0)
    rhythms = _surprise(rows["rhythms"], batch.rhythms, MISSED_COSTS).mean(axis=(0, 1))
    highest = jax.lax.top_k(jnp.where(batch.vt_near, rows["rhythms"][..., 0], -99), 4)[0]
    near = (jax.nn.softplus(-highest).mean(axis=1) * batch.vt_near.any(axis=1)).mean()
    costs = jnp.array([BEAT_COST, VENTRICULAR_COST, *RHYTHM_COSTS, NEAR_COST])
    return costs * jnp.hstack([beats, rhythms, near])


def stepper(steps: int) -> tuple[Callable[[Tree], Any], Callable[..., tuple[Tree, Any, Array]]]:
    """The optimiser's start and its step: Muon for the mixes of channels, Adam for the rest."""
    rate = optax.warmup_cosine_decay_schedule(0, RATE, min(200, steps // 2), steps + 1, RATE / 200)
    optimiser = optax.chain(
        optax.clip_by_global_norm(0.5),
        optax.multi_transform(
            {
                "muon": optax.contrib.muon(rate, weight_decay=DECAY),
                "adam": optax.adam(lambda step: rate(step) / 3, b2=0.99),
            },
            lambda tree: {
                name: {
                    key: "muon" if key == "mix" and name not in spec.HEADS else "adam"
                    for key in own
                }
                for name, own in tree.items()
            },
        ),
    )
    lsb = spec.WEIGHT.lsb

    def loss(tree: Tree, batch: Targets, rounded: Array) -> tuple[Array, Array]:
        def maybe_rounded(w: Array) -> Array:
            return w + rounded * jax.lax.stop_gradient(jnp.round(w / lsb) * lsb - w)

        each = losses(as_weights(jax.tree.map(maybe_rounded, tree)), batch)
        return each.sum(), each

    @jax.jit
    def step(tree: Tree, state: Any, batch: Targets, done: Array) -> tuple[Tree, Any, Array]:
        slopes, each = jax.grad(loss, has_aux=True)(
            tree, batch, done >= (1 - ROUNDED_SHARE) * steps
        )
        updates, state = optimiser.update(slopes, state, tree)
        bounds = spec.WEIGHT.lowest * lsb, spec.WEIGHT.highest * lsb
        return jax.tree.map(lambda w, by: jnp.clip(w + by, *bounds), tree, updates), state, each

    return optimiser.init, step


def fit(
    batches: Iterable[Targets], steps: int, seed: int, report: Callable[[int, Array], None]
) -> Weights:
    """`report` hears each step's number and its `losses`."""
    start, step = stepper(steps)
    tree = first_weights(seed)
    state = start(tree)
    for done, batch in zip(range(steps), batches, strict=False):
        tree, state, each = step(tree, state, batch, done)
        report(done + 1, each)
    return {
        name: spec.WEIGHT.values(spec.WEIGHT.codes(np.asarray(w, np.float64)))
        for name, w in as_weights(tree).items()
    }
