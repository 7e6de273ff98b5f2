"""Constants that keep a tall T wave or an atrial pacer's spike from doubling a rate."""

from .timing import frames

# A peak is judged 60 to 70 frames after the top of its steep wave, and its T wave 47 or more later.
STEEP_FRAMES = 80

# After a steep beat, a wave like it that comes this soon is no beat: the ventricles are refractory.
REFRACTORY_FRAMES = frames(0.24)
T_WAVE_FRAMES = frames(0.384)  # an unlike one may be its T wave, at any rate over 40 bpm
ALIKE_OCTAVES = 0.375  # a wave is like it if it is steep too, and this close to the beat level
# After a beat that is not steep, only a blunt wave that is lower than that may be its T wave.
# The next beat is further from such a peak than the last one was, by this much. So no even rhythm
# is halved, however fast it is and however its beats alternate in shape.
REST_FRAMES = 16

# A count rises with each beat that has such a peak, and falls with each that has none. So a
# ventricular beat that lands on a T wave now and then is still counted, unless it is refractory.
HABITUAL, HABIT_MOST = 2, 3
