/** The constants of the automatic choice for linear problems. Each names the benchmark suite that measures it, where there is one. */
export const TUNING = {
  /** `methods`: below this work the matrix is in the cache, and f32 gains nothing. */
  leastQuickWork: 2 ** 16,
  /** `peers`, `batch`: projections go on while their rate promises an answer within this many more steps. */
  projections: { horizon: 200 },
  /** `thin`, `large`: the same for the steps with momentum or memory. */

  momentum: { horizon: 3000, leastSteps: 80, isErratic: true },
  /** `large`: with this share of equations there is no room inside, and the next methods are seldom far behind. */
  shareOfEquations: 0.1,
  momentumOnEquations: { horizon: 250, leastSteps: 30, mostSteps: 250, isErratic: true },
  /** `small`: a problem with less work is solved in the time of its presolve. */
  leastPresolveWork: 200,
  /** Presolve and the search for a factor each copy the matrix. Beyond this work there is no presolve, and the search comes later. */
  mostCopiedWork: 2 ** 25,
  /** `hard`: primal-dual steps that then come before all else, as they do after a warm start and on a GPU, which gets at least so many. */
  firstPrimalDualSteps: { least: 1000, most: 3000 },

  /** `large`: the first search for a factor may cost as much as this many primal-dual steps, and later ones this share of those taken. */
  firstSearchSteps: { program: 1200, system: 300 },
  shareForSearch: 0.4,
  /** `large`: the factor by which nested dissection may cut the work of a plan. */
  mostGainOfSearch: 3,
  /** `netlib`, `qp`, `large`: a usual count of interior-point steps. */
  interiorSteps: { program: 30, system: 12 },
  /** `large`, `qp`: that method starts at once if it costs as little as so many primal-dual steps. Otherwise those get this share of its work first. */
  directSteps: { program: 6000, system: 700 },
  shareForPrimalDual: { program: 0.3, system: 0.5 },
  /** `netlib`: Newton's method may spend this many times the interior-point method's work. */
  newtonShare: 20,
  /** `netlib`: polishing may cost this much work, or this share of a longer solve. */
  leastPolishWork: 5e7,
  shareForPolish: 0.1,
  /** It is not begun with less than this many passes over A to spend. */
  leastPolishPasses: 50,
  /** `hard`: the parts that are solved to explain a conflict may have this many entries in all, and this share of A's. */
  leastPartEntries: 20_000,
  shareForParts: 1 / 32,
  /** The deletion filter takes a solve for each member, so it is worth starting only on a short list. */
  mostToFilter: 64,
};
