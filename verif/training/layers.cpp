// The network's layers, forwards and backwards, for one example on a CPU. JAX takes several times
// as long over so few channels. Each channel is an array in time, with zeros before its start.
#include <algorithm>
#include <vector>

// A vector is one of the machine's registers, and 4 * RUN sums take half of those. Wider vectors
// or more sums go through memory, which is several times slower.
#if defined(__AVX512F__)
constexpr int LANES = 16, RUN = 4;
#elif defined(__AVX__)
constexpr int LANES = 8, RUN = 2;
#else
constexpr int LANES = 4, RUN = 2;
#endif
typedef float Lanes __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
constexpr int CHUNK = LANES * RUN;  // arrays are whole chunks long
using Arrays = std::vector<float*>;

struct Layer {
  int every, width, source, taps, gap, depthwise, residual, lag, relu;  // residual is -1 for none
  int length, stride;    // rows, and floats from one channel to the next
  float *value, *slope;  // its first row, and the slope of the loss against it
  float *weight, *weight_slope;
};

static Lanes& at(float* array, int t) { return *reinterpret_cast<Lanes*>(array + t); }

// out[o] += the sum over j of weight[o * by_out + j * by_in] * in[j], for OUTS outputs.
template <int OUTS>
static void mix(float* const* out, float* const* in, int ins, const float* weight, int by_out,
                int by_in, int t) {
  Lanes sum[OUTS][RUN];
  for (int o = 0; o < OUTS; o++)
    for (int k = 0; k < RUN; k++) sum[o][k] = at(out[o], t + k * LANES);
  for (int j = 0; j < ins; j++)
    for (int o = 0; o < OUTS; o++)
      for (int k = 0; k < RUN; k++)
        sum[o][k] += weight[o * by_out + j * by_in] * at(in[j], t + k * LANES);
  for (int o = 0; o < OUTS; o++)
    for (int k = 0; k < RUN; k++) at(out[o], t + k * LANES) = sum[o][k];
}

static void mix(const Arrays& out, const Arrays& in, const float* weight, int by_out, int by_in,
                int length) {
  for (int t = 0; t < length; t += CHUNK) {
    size_t o = 0;
    for (; o + 4 <= out.size(); o += 4)
      mix<4>(&out[o], &in[0], in.size(), weight + o * by_out, by_out, by_in, t);
    for (; o < out.size(); o++)
      mix<1>(&out[o], &in[0], in.size(), weight + o * by_out, by_out, by_in, t);
  }
}

// to[o * by_out + j] += the sum in time of out[o] * in[j].
template <int OUTS, int INS>
static void correlate(float* const* out, float* const* in, float* to, int by_out, int length) {
  Lanes sum[OUTS][INS] = {};
  for (int t = 0; t < length; t += LANES)
    for (int o = 0; o < OUTS; o++)
      for (int j = 0; j < INS; j++) sum[o][j] += at(out[o], t) * at(in[j], t);
  for (int o = 0; o < OUTS; o++)
    for (int j = 0; j < INS; j++)
      for (int k = 0; k < LANES; k++) to[o * by_out + j] += sum[o][j][k];
}

static void correlate(const Arrays& out, const Arrays& in, float* to, int by_out, int length) {
  const bool fours = out.size() % 4 == 0 && in.size() % 4 == 0;
  for (size_t o = 0; o < out.size(); o += fours ? 4 : 1)
    for (size_t j = 0; j < in.size(); j += fours ? RUN : 1)
      (fours ? correlate<4, RUN> : correlate<1, 1>)(&out[o], &in[j], to + o * by_out + j, by_out,
                                                    length);
}

// Each tap of each channel of `from`, at the rate of `layer`. A faster source is copied to `spare`.
static Arrays taps(const Layer& layer, const Layer& from, float* first, std::vector<float>* spare) {
  const int ratio = layer.every / from.every;
  Arrays arrays;
  if (ratio > 1) spare->assign(layer.taps * from.width * layer.stride, 0);
  for (int tap = 0; tap < layer.taps; tap++)
    for (int c = 0; c < from.width; c++) {
      float* own = first + c * from.stride - tap * layer.gap;
      arrays.push_back(ratio > 1 ? &(*spare)[arrays.size() * layer.stride] : own);
      if (ratio > 1 && first == from.value)
        for (int t = 0; t < layer.length; t++) arrays.back()[t] = own[t * ratio];
    }
  return arrays;
}

static Arrays channels(const Layer& layer, float* first) {
  Arrays arrays;
  for (int c = 0; c < layer.width; c++) arrays.push_back(first + c * layer.stride);
  return arrays;
}

static Arrays of_channel(const Arrays& all, int c, int width) {
  Arrays own;
  for (size_t j = c; j < all.size(); j += width) own.push_back(all[j]);
  return own;
}

// Calls `act` with each row of a channel, and the row of the residual that is added to it.
template <class Act>
static void with_residual(const Layer& layer, const Layer& from, float* own, float* other,
                          Act act) {
  const int ratio = from.every / layer.every;
  other -= layer.lag;
  if (ratio == 1)
    for (int t = 0; t < layer.length; t++) act(own[t], other[t]);
  else
    for (int row = 0; row < from.length; row++)
      for (int t = row * ratio; t < (row + 1) * ratio; t++) act(own[t], other[row]);
}

static thread_local std::vector<float> spare_values, spare_slopes;

extern "C" void forward(Layer* layers, int count, float bias_input, float most) {
  for (Layer* x = layers + 1; x < layers + count; x++) {
    const Layer& from = layers[x->source];
    const Arrays in = taps(*x, from, from.value, &spare_values), out = channels(*x, x->value);
    const int columns = (x->depthwise ? x->taps : in.size()) + 1;
    const int chunked = (x->length + CHUNK - 1) / CHUNK * CHUNK;
    for (int o = 0; o < x->width; o++) {
      const float* weight = x->weight + o * columns;
      std::fill_n(out[o], chunked, weight[columns - 1] * bias_input);
      std::fill_n(x->slope + o * x->stride, x->length, 0);
      if (const Layer* r = layers + x->residual; x->residual >= 0)
        with_residual(*x, *r, out[o], r->value + o * r->stride, [](float& a, float& b) { a += b; });
      if (x->depthwise) mix({out[o]}, of_channel(in, o, x->width), weight, 0, 1, x->length);
    }
    if (!x->depthwise) mix(out, in, x->weight, columns, 1, x->length);
    const float least = x->relu ? 0 : -most;
    for (float* own : out)
      for (int t = 0; t < x->length; t++) own[t] = std::min(std::max(own[t], least), most);
  }
}

// From the slopes of the last layers, adds to each `weight_slope`.
extern "C" void backward(Layer* layers, int count, float bias_input, float most) {
  for (Layer* x = layers + count - 1; x > layers; x--) {
    const Layer& from = layers[x->source];
    const Arrays in = taps(*x, from, from.value, &spare_values), out = channels(*x, x->slope);
    const Arrays back = x->source ? taps(*x, from, from.slope, &spare_slopes) : Arrays();
    const int columns = (x->depthwise ? x->taps : in.size()) + 1, ratio = x->every / from.every;
    for (int o = 0; o < x->width; o++) {
      float *own = out[o], *value = x->value + o * x->stride, sum = 0;
      const float least = x->relu ? 0 : -most;
      for (int t = 0; t < x->length; t++) own[t] *= (value[t] > least) & (value[t] < most);
      for (int t = 0; t < x->length; t++) sum += own[t];
      x->weight_slope[o * columns + columns - 1] += sum * bias_input;
      if (const Layer* r = layers + x->residual; x->residual >= 0)
        with_residual(*x, *r, own, r->slope + o * r->stride, [](float& a, float& b) { b += a; });
      if (!x->depthwise) continue;
      correlate({own}, of_channel(in, o, x->width), x->weight_slope + o * columns, 0, x->length);
      for (int tap = 0; x->source && tap < x->taps; tap++)
        mix({back[tap * x->width + o]}, {own}, x->weight + o * columns + tap, 0, 0, x->length);
    }
    if (!x->depthwise) {
      correlate(out, in, x->weight_slope, columns, x->length);
      for (int j = 0; j < (int)back.size(); j += from.width)  // the taps overlap, so one at a time
        mix(Arrays(&back[j], &back[j] + from.width), out, x->weight + j, 1, columns, x->length);
    }
    for (size_t j = 0; ratio > 1 && j < back.size(); j++) {
      float* own = from.slope + j % from.width * from.stride - j / from.width * x->gap;
      for (int t = 0; t < x->length; t++) own[t * ratio] += back[j][t];
    }
  }
}
