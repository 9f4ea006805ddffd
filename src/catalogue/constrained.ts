import * as all from '../index.js';
import { type CatalogueEntry, family } from './entry.js';

const ERMOLIEV =
  'Y. M. Ermoliev, A. Kryazhimskii and A. Ruszczyński, "Constraint Aggregation Principle in Convex Optimization"';

// biome-ignore format: a table
export const constrained: CatalogueEntry[] = [
  ...family('Minimisation under constraints', [
    [all.methodOfMultipliers, 'After M. R. Hestenes, "Multiplier and Gradient Methods"', 'Gradients of f and of the level sets', 'The first choice where f is not quadratic or a constraint is curved'],
    [all.aggregationBasic, `${ERMOLIEV}, sections 3 and 5`, 'A bounded set, or a strongly convex f', 'Lower bounds, and two digits. Each further one costs 100 times the steps on a linear program'],
    [all.aggregationFeedback, `${ERMOLIEV}, section 2`, 'A bounded set, or a strongly convex f', 'The basic method from 0, as a control law'],
    [all.aggregationDual, `${ERMOLIEV}, section 8`, 'A bounded set, or a strongly convex f', 'The basic method, where you want the mean of its multipliers'],
    [all.aggregationDecomposition, `${ERMOLIEV}, equation 8.9`, 'A bounded set, or a strongly convex f, in blocks', 'Coordinating your own solvers for independent blocks by one price'],
    [all.aggregationSubgradient, `${ERMOLIEV}, section 4`, 'Gradients or subgradients of f', 'The best of this family for a rough point, at one projection search a step'],
    [all.aggregationFrankWolfe, `${ERMOLIEV}, section 6`, 'A bounded set with a linear minimiser', 'Where the set has no cheap projection. The slowest of this family'],
    [all.aggregationKnownOptimum, `${ERMOLIEV}, equation 5.17`, 'The least objective, as the option optimum', 'Seldom: it is often slow, and its check needs a second solve for the multipliers'],
  ]),
];
