import * as all from '../index.js';
import { alias, type CatalogueEntry, family, type Line } from './entry.js';

const COMBETTES =
  'P. L. Combettes, "A Block-Iterative Surrogate Constraint Splitting Method for Quadratic Signal Recovery"';
const ZHANG_LI =
  'Y. Zhang and Y. Li, "Two Modified Relaxed CQ Algorithms for the Multiple-Sets Split Feasibility Problem"';
const HUONG = 'T. T. Huong, "Iterative Methods for Solving the Multiple-Sets Split Feasibility Problem"';
const HSRPA =
  'Taddele, Kumam, Gebrie and Sitthithakerngkiet, "Half-Space Relaxation Projection Method for Solving Multiple-Set Split Feasibility Problem"';
const SUPER_SET =
  'Taddele, Sriwongsa and Kaewkhao, "A Self-adaptive Super Set-relaxed Projection Method for Multiple-sets Split Feasibility Problem with Multiple Output Sets"';
const OUTER =
  'Taddele, Kumam, Gibali and Kumam, "An Outer Quadratic Approximation Method for Solving Split Feasibility Problems"';
const QU = 'Qu, Wang and Xiu, "Analysis on Newton Projection Method for the Split Feasibility Problem"';
const DONG =
  'Q.-L. Dong, S. He and H.-B. Yuan, "Several Projection Algorithms for Solving the Split Equality Problem"';

// biome-ignore format: a line of the table
const hsrpa: Line = [all.hsrpa, `${HSRPA}, Algorithm 1`, 'Projections or level sets', 'A rough solution near an anchor: a digit for ten times the steps'];
// biome-ignore format: a line of the table
const inertial: Line = [all.inertialBallCq, `${SUPER_SET}, Algorithm 1`, 'Projections or level sets, best with a modulus', 'A rough solution near an anchor, for strongly convex level sets'];
// biome-ignore format: a line of the table
const outer: Line = [all.outerBallCq, `${OUTER}, Algorithm 1`, 'Projections or level sets, best with a modulus', 'A rough solution of least norm, for strongly convex level sets'];

// biome-ignore format: a table
export const ofSets: CatalogueEntry[] = [
  ...family('Points and nearest points of sets', [
    [all.surrogateSplitting, `${COMBETTES}, Algorithm 14`, 'Projections or level sets', 'A nearest point of level sets with kinks, to 2 to 4 digits'],
    [all.surrogateSplittingInconsistent, `${COMBETTES}, Algorithm 18`, 'Projections, and no outputs', 'A nearest point where the sets may not meet. Slow'],
    [all.dykstraParallel, `${COMBETTES}, Algorithm 6`, 'Projections, and no outputs', 'A baseline: dual-accelerated is this with momentum'],
    [all.anchorPoint, `${COMBETTES}, Algorithm 8`, 'Projections', 'A baseline: a digit for ten times the steps, and no proof'],
    [all.parallelProjection, `${COMBETTES}, equation 12`, 'Projections', 'A baseline, which also ends near sets that do not meet'],
    [all.emopsp, `${COMBETTES}, section IV-D`, 'Projections or level sets, which meet', 'Any point of many sets, by long steps'],
    [all.dualAccelerated, 'After A. Beck and M. Teboulle, "A Fast Dual Proximal Gradient Algorithm for Convex Minimization and Applications"', 'Projections', 'The first choice for a nearest point'],
    [all.augmentedLagrangian, 'After M. R. Hestenes, "Multiplier and Gradient Methods"', 'Projections or smooth level sets', 'A nearest point to many digits'],
  ]),
  ...family('Split feasibility', [
    [all.cqAccelerated, `Byrne's method with momentum, as Algorithm 9 of ${DONG}`, 'Projections or level sets', 'The first choice, and many times faster than cq'],
    [all.cq, `Byrne's method, as in ${ZHANG_LI}`, 'Projections', 'A baseline'],
    [all.relaxedCq, `Yang's method, as in ${ZHANG_LI}`, 'Projections or level sets', 'A baseline for level sets'],
    [all.relaxedCqArmijoParallel, `${ZHANG_LI}, Algorithm 3.1`, 'Projections or level sets', 'Where the norm of A is unknown and there are few sets on x'],
    [all.relaxedCqArmijoCyclic, `${ZHANG_LI}, Algorithm 3.4`, 'Projections or level sets', 'Seldom: it uses one set of each side in a step'],
    [all.relaxedCqCyclicFixed, `Liu and Tang's method, as in ${ZHANG_LI}`, 'Projections or level sets', 'A baseline for the Armijo methods'],
    [all.stringAveragedCq, `${HUONG}, scheme 1`, 'Projections', 'Where you know a good order for the projections'],
    [all.stringAveragedRelaxedCq, `${HUONG}, scheme 2`, 'Projections or level sets', 'As string-averaged-cq, for level sets'],
    [all.stringAveragedCqFixed, `Buong's method, as in ${HUONG}`, 'Projections', 'A baseline for string averaging'],
    hsrpa,
    [all.hsrpaMaxStep, `${HSRPA}, equation 38`, 'Projections or level sets', 'As hsrpa, with another step length'],
    alias('hsrpa-sfp', hsrpa, `${HSRPA}, Algorithm 2`),
    [all.mssfpGradient, `The method of Censor et al., as in ${HSRPA}`, 'Projections', 'A baseline: gradient steps on the proximity function'],
    [all.mssfpPerturbed, `A baseline of ${HSRPA}`, 'Projections or level sets', 'A baseline for hsrpa'],
    [all.mssfpSelfAdaptive, `Zhao and Yang's method, as in ${HSRPA}`, 'Projections or level sets', 'A baseline for hsrpa'],
    inertial,
    alias('inertial-ball-cq-sfp', inertial, `${SUPER_SET}, Algorithm 2`),
    alias('inertial-ball-cq-chain', inertial, `${SUPER_SET}, Theorem 4.3`),
    [all.multiOutputCq, `The method of Reich et al., as in ${SUPER_SET}`, 'Projections', 'A baseline for several outputs'],
    [all.multiOutputViscosity, `A baseline of ${SUPER_SET}`, 'Projections', 'An anchored baseline for several outputs'],
    outer,
    [all.outerHalfspaceCq, `${OUTER}, Remark 3.1`, 'Projections or level sets', 'A baseline for outer-ball-cq'],
    alias('outer-ball-cq-sfp', outer, `${OUTER}, Corollary 3.1`),
    alias('outer-ball-cq-single-output', outer, `${OUTER}, Theorem 3.3`),
    alias('outer-ball-cq-chain', outer, `${OUTER}, Theorem 3.2`),
    [all.newtonProjection, `${QU}, Algorithm 3.1`, 'Projections, and one set on x', 'For comparison only: it can stall at the faces of a box'],
    [all.newtonProjectionGram, `${QU}, Algorithm 3.8`, 'Projections, and one set on x', 'Small ill-conditioned problems'],
    [all.newtonProjectionDescent, `A variant of ${QU}`, 'Projections, and one set on x', 'The safer form of newton-projection'],
    [all.newtonCgProximity, `A variant of ${QU}`, 'Projections', 'Ill-conditioned problems of any size'],
  ]),
  ...family('Split equality', [
    [all.sepProjectedGradient, `${DONG}, Algorithm 4`, 'Projections', 'A baseline'],
    [all.sepProjectedGradientBacktracking, `${DONG}, Algorithm 5`, 'Projections', 'A baseline that needs no norm'],
    [all.sepFista, `${DONG}, Algorithm 9`, 'Projections', 'Faster than sep-projected-gradient, but cq-accelerated adds restarts'],
    [all.sepFistaBacktracking, `${DONG}, Algorithm 10`, 'Projections', 'As sep-fista, with no estimate of a norm'],
  ]),
];
