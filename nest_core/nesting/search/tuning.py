"""Every tuning constant of the search. Shares of time are of what is left when the stage begins."""

from nest_core.nesting.search.kernels.data import Effort

# The grid

CELLS_PER_SIDE = 320
"""Cells across a typical piece. More loses less to the grid, but makes the tables slower to build and to read."""
FEW_SHAPES, COARSENING = 62, 0.8
"""With more shapes than this, each angle counted, the cells across fall by this power of their number."""
MOST_REFINEMENT, REFINING_SECONDS_PER_PAIR = 2.0, 0.02
"""With fewer they rise likewise, up to twice, if a search is long and has the second times the copies squared."""
LONG_SEARCH_SECONDS, MOST_TABLE_CELLS = 25, 15_000_000
"""Past this time, "few" grows with its root, while cells across times shapes squared stays within the second."""
AFFORDABLE_CELLS, LEAST_CELLS_PER_SIDE = 300_000, 48
"""Cells across times shapes squared, for each second of search: the tables then take about a quarter of the time."""
LONGEST_PIECE_CELLS, LONGEST_OBSTACLE_CELLS = 3000, 1200
"""The grid is coarsened until nothing is longer than this. Tables hold int16, and a hide's edge needs very many."""
SWIVEL_FINER = 2
"""The stages that turn pieces by a little divide each cell into this many."""
SIMPLIFY_CELLS = 0.05
"""How far a simplified body may stray from its piece."""
TWIN_SHARE = 0.5 / CELLS_PER_SIDE
"""Pieces that differ by less than this share of a typical piece's side, half a usual cell, share one body."""
TABLE_BYTES = 800_000_000
"""For all threads together. If not every table fits, each thread has a share, and starts afresh when it is full."""

# The loss

BULK_EXPONENT = 0.28
"""An overlap's cost grows with the hull area of each of its two pieces, to this power."""
TOUCH_SHARE = 0.018
"""The least depth that an overlap counts for, as a share of a mean piece's side."""
LEAST_RISE, MOST_RISE = 0.14, 0.52
"""The share by which a round raises the weight of two mean pieces: the least for a graze, the most for the worst."""
HIGHEST_WEIGHT = 1e25
"""Keeps sums within float32."""
USUAL_EXCESS, CALMING, LEAST_DECAY = 1.7, 0.8, 0.7
"""Weights fall at their usual rate while the loss is so many times its best. The rate follows it, to this power."""
REAL_GAIN = 0.98
"""A loss counts as a gain once it is below this share of the last gain."""
STRIKE_GAIN = 0.85
"""A strike is forgiven if it has brought the best loss below this share."""

# One move. Steps are shares of the piece's size.

SHIFT_STEP = 0.028
"""The first step of the descent from where the piece lies."""
SAMPLE_STEP = 0.25
"""Between the positions of a sampled tile."""
SAMPLE_DESCENT_STEP = 0.085
STEP_SHRINK = 0.33
NEAR_TILES = 3
NEAR_SPREAD = 0.4
HOPELESS = 3.0
"""A rough position that costs this many times the one to beat is not refined."""
ROUGH_SHARE = 0.35
"""A position is rough until the descent's step is below this share of its first."""
SWAP_TRIES = 3
SWAP_STEP = 0.068
PEER_POWER = 2
"""A partner's chance falls with the difference in shape, to this power."""
PAYING_JUMPS, PAYING_SWAPS = 0.35, 0.1
"""The share of a copy's tries that is to lower its cost. While fewer do, it tries less often."""
BAR_STEP, LOWEST_BAR = 0.14, 0.25
PLACES_KEPT, PLACE_FADING = 8, 1.04
RECALL_CHANCE = 0.3
"""That a far tile goes to one of the copy's good places."""
ELSEWHERE = 0.5
"""A place nearer than this is not worth keeping."""

# One separation

EXPLORING = Effort(far_tiles=4, patience=75, strikes=2, decay=0.973)
RELAXING = Effort(far_tiles=4, patience=35, strikes=2, decay=0.973)
COMPRESSING = Effort(far_tiles=4, patience=50, strikes=2, decay=0.973)
REFINING = Effort(far_tiles=0, patience=100, strikes=3, decay=0.95)
CONSOLIDATING = Effort(far_tiles=12, patience=100, strikes=2, decay=0.96)
RESCUING = Effort(far_tiles=0, patience=200, strikes=2, decay=0.95)
SKETCHING = Effort(far_tiles=4, patience=25, strikes=1, decay=0.973)
REPAIRING = Effort(far_tiles=0, patience=50, strikes=1, decay=0.95)

# Shortening. Cuts are shares of the length.

EXPLORE_CUT, MOST_EXPLORE_CUT = 0.07, 0.014
"""The first is divided by the root of the number of copies, so that the cut is about the same part of one piece."""
GIVE_UP = 2.5
"""An attempt ends at its first strike if its loss is this many times that of the failure it was bred from."""
SMALL_PIECE, MOST_SET_ASIDE = 0.15, 0.03
"""Copies below this share of a typical piece's area wait until the rest are apart, up to this share of all the area."""
FEWER_SET_ASIDE, MORE_SET_ASIDE = 0.6, 1.05
"""What their number is multiplied by when they have found no room, and when they have."""
RELAX_EVERY, FIRST_RELAX = 5, 3
"""Failed attempts between two tries of the best failure at an easier length, and before the first."""
RELAX_CUT = 0.001
FAILURE_HEAT = 0.2
"""A failure is bred from if its loss is below the last one's, or above it by about this share."""
SWAPPED_POWER = 1.4
"""A copy's chance to be one of the two that are swapped grows with its area, to this power."""
COMPRESS_CUT = 0.003
SWIVEL_CUT = 0.004
BEFORE_LATTICE_SHARE = 0.3
"""A lattice is hard to leave, so the free search gets this long to beat it first."""
SHORTEN_SHARES = 0.88, 1.0
"""For exploring, then for compressing."""
SWIVEL_SHARES = 0.55, 0.1
"""The same where angles remain to be refined."""
LEAST_SWIVEL_PER_COPY = 0.003
"""Seconds. With less than this a swivelling stage could not even build its tables."""

# The race

RACE_SECONDS_PER_PAIR = 0.04
"""There is a race if the time of all threads together is at least this, times the copies squared."""
RACE_SHARE = 0.75
BEFORE_RACE_SHARE = 0.07
"""Of the race's time, for finding a length that is worth racing at."""
ENTRY_SHARE = 0.3
"""For making starts. The better half of them enter."""
MOST_ENTRANTS, LEAST_FINALISTS = 400, 2
SURVIVING_SHARE = 0.67
SKELETON_SHARES = 0.84, 0.92
"""A start's large pieces make up a share of the area between these."""
SKELETON_DISORDER = 0.3
"""They are laid by area, each multiplied by a random factor whose logarithm has this spread."""
SKELETON_CUT, SKELETON_FAILURES = 0.015, 4
"""They are packed by cuts of this size, less after each failure, until so many have failed."""

# The exact finish

EXACT_STEPS = 6
EXACT_REACH = 0.008
"""How far one step may shift a copy, as a share of a mean piece's side."""
EXACT_SECONDS, EXACT_SECONDS_PER_COPY, MOST_EXACT_SHARE = 0.8, 0.003, 0.15
"""The time kept for it, loading the solver included."""
MOST_EXACT_PAIRS = 500_000
"""Of edges that lie near each other. Long slanted pieces can have far more than the solver has time or memory for."""
LEAST_FOR_EXACT = 1.5
"""Seconds. A shorter search does without."""

# Free rotation

SHAPES_PER_ROOT_SECOND = 60
MOST_SHAPES = 450
MOST_PER_QUARTER = 18
SWIVEL_STEPS = (0.25, 0.25, 0.12, 0.06)
"""The angle by which each refining stage may turn a piece, as a share of the first angles' spacing."""

# Stretch lines

FOLLOWING_STEP, MOST_FOLLOWING_STEP = 0.9, 10.0
"""Between the angles of a piece that follows them: a share of its tolerance, and degrees."""

# Sheets and hides

STOCK_TO_OFFER = 2.0
"""Times the pieces' area; doubled while that does not hold them."""
CONSOLIDATE_SHARE = 0.9
LEFT_OUT_SHARE = 0.8
"""Spent on top of that while some piece has no room."""
GATHER_CHANCE = 0.2
"""That a copy moves between two of the fuller bins, and not off the emptiest."""
MORE_CHANCES = 4
EVEN_EVICTION = 30
"""A copy moved into a bin of this many takes another's place half of the time; of fewer, more often."""
EVICTED_SIZES = {1 - 1e-9: 0.8, 1.15: 0.17, 3.0: 0.03}
"""By its chance, how large that other may be against the newcomer. Now and then a larger one's room takes two."""
RETURN_CHANCE = 0.02
"""That an arrangement which has got worse is given up for the best."""
EMPTY_TAIL_CHANCE = 0.2
"""That an attempt goes to the emptiest bin although some piece is still left out."""
FILLER_SHARE = 0.2

# Annealing. Lengths are in sides of a mean piece, and areas in its area.

LEAST_TURNING_SHARE, LEAST_CROWDING = 0.3, 0.55
"""Sheets and hides are annealed if this much of the pieces' area may turn, and they would fill so much of the first."""
LEAST_TRIAL_PER_PAIR = 0.001
"""A trial is annealed only if it has this much time, times the copies squared."""
ROUGH_START_SHARE = 0.005
"""The first arrangement has the few angles and the coarse grid of a search this much shorter."""
ANNEALING_SHARE, CONCLUDING_SHARE = 0.92, 0.04
UNTIMED_STALLS = 2
"""With no time given, annealing takes as long as this many stalls, at most."""
WORTH_POWER = 1.15
"""A copy is worth its area to this power. Small ones are scarce, and should not take the room of a large one."""
WORTH_RISE = 1.05
FIRST_HEAT, GOING_ON_HEAT, LAST_HEAT, REST_HEAT = 0.15, 0.08, 0.04, 0.08
COOLING_PER_PAIR = 0.004
"""Cooling takes at most this, times the copies squared, over all threads. Then parts of bins are remade."""
REMADE_COPIES, REMAKING_WORK, REMAKING_HEAT = (3, 8), 0.05, 0.1
ROUND_WORK, LEAST_ROUNDS = 0.02, 200
LEAST_WAITING = 4
"""Copies that wait, for each hand that is dealt."""
FIRST_PROMISE, PROMISE = 0.3, 0.08
"""By how much annealing is taken to raise a bin's load: from the first arrangement, and from its own beginning."""
FIRST_REST, REST_EVERY, REST_SHARE = 0.06, 0.08, 0.008
"""Of the budget: before the other bins are first filled, between two such fillings, and the most for one bin."""
MOST_REST_SHARE = 0.7
"""Of the time that is left, for one of those bins, so that the next gets some too."""

MOST_LIFTED, NO_RUIN_CHANCE = 3, 0.1
RUIN_SCATTER = 0.3
"""The nearest copies are lifted, give or take this."""
GROWTH, EXTRA_ROOM = 1.1, 0.5
"""A copy is tried if its area is below the lifted area times the first, plus the second."""
BARE_SHARE, BOLD_CHANCE = 0.5, 0.03
"""Any copy is tried on a bin with less than this share laid, and now and then on any."""
BORROWED = 1.2
"""About this many copies that lie elsewhere are tried too."""
DISORDER = 1.0
"""The most that chance adds to the logarithm of a copy's area, which orders the tries."""
TRIES, MOST_FAILURES = 6, 2
"""Vacancies looked for before each success, and jostlings that may fail."""

WINDOW_REACHES = 3.8
"""The side of the window, in radii of the longest piece at hand."""
STAMP_RIM = 3.0
"""Squares round a copy's field in which its distance is noted."""
POLE_ROOM = 0.5
SQUARE_CHANCE = 0.7
"""That a free piece is tried square to another in the bin."""
VACANCY_SAMPLES, REFINED_SAMPLES = 384, 2
REFINING_ROUNDS, REFINING_STEP = 5, 0.5
HOPELESS_COST, LEAST_HOPELESS_AREA, ROUGH_COST = 0.07, 0.7, 5.0
"""A pose is not jostled if it costs more than the first times its area, nor refined at so many times that."""

CUSHION, CUSHION_GIVE = 0.004, 0.8
"""Jostling aims for this much room between bodies, and has succeeded once less than the given share is lacking."""
SKIN = 0.06
"""Points this near to another form are contacts."""
JOSTLE_STEPS, JOSTLE_STRIDE = 25, 0.2
JOSTLE_GAIN, JOSTLE_PATIENCE, NEARLY_APART = 0.8, 2, 0.001
"""It fails after so many steps that leave more than that share of the loss; twice as many below the last loss."""
JOSTLE_REACH = 28
"""Squares of the window. Copies further than this from the newcomer stay put."""
SWEEPS, OVERSHOOT, SOFTNESS = 9, 1.3, 0.05

FORM_TOLERANCE = 0.002
BODY_NODES, THIN_BODY_NODES, MOST_BODY_NODES = 24, 8, 96
"""Across the root of a body's area, across its thickness, and at most across its box."""
WALL_STEP, MOST_WALL_NODES = 0.035, 400
FEELER_SPACING, RUN_LENGTH = 0.25, 0.55

# Large jobs, and the budget

BATCH = 320
"""The most copies searched together."""
LEAST_REPEATED_SHARE = 0.6
"""A batch is repeated along the roll if its repeats cover this much of the job."""
WORK_PER_UNIT = 20_000_000
"""About a second of one thread. Kernels count 4 for a tile and 1 for each neighbour in it."""
ANNEALING_WORK_PER_UNIT = 14_000_000
ATTEMPT_WORK = 3000
"""Counted for the Python around an attempt."""
STALL_WORK, STALL_WORK_PER_PAIR = 0.1, 0.008
"""With no time given, a stage ends after this much work without a gain, plus so much times the copies squared."""
GRACE_SECONDS = 0.7
"""Past the time limit or Stop, work in hand may go on this long. What is not laid by then is laid in haste."""
LEAST_LATTICE_SECONDS = 0.3
"""Lattices are tried for this long even when the time is up."""
LEAST_FLOOR_SECONDS = 0.25
"""The paper's method gets this long even when the time is up, so that it stays the floor."""
SNUG_GRACE = 0.4
"""Seconds past the time limit that the last exact slide may take."""
