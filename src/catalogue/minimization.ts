import * as all from '../index.js';
import { alias, type CatalogueEntry, family, type Line } from './entry.js';

const TENSOR = 'N. Doikov and Y. Nesterov, "Local Convergence of Tensor Methods"';
const UNIVERSAL = 'N. Doikov, K. Mishchenko and Y. Nesterov, "Super-Universal Regularized Newton Method"';
const QSC =
  'N. Doikov, "Minimizing Quasi-Self-Concordant Functions by Gradient Regularization of Newton Method"';
const SCL =
  'Q. Tran-Dinh, Y.-H. Li and V. Cevher, "Composite Convex Minimization Involving Self-Concordant-Like Cost Functions"';
export const VALKONEN = 'T. Valkonen, "Inertial, Corrected, Primal-Dual Proximal Splitting"';
const FRANK_WOLFE =
  'Dvurechensky, Ostroukhov, Safin, Shtern and Staudigl, "Self-Concordant Analysis of Frank-Wolfe Algorithms"';

// biome-ignore format: a line of the table
const lloo: Line = [all.fwScLloo, `${FRANK_WOLFE}, Algorithm 4`, 'A simplex, and a self-concordant f', 'Of theoretical interest: its linear rate is slow'];

// biome-ignore format: a table
export const minimization: CatalogueEntry[] = [
  ...family('Smooth and composite minimisation', [
    [all.newtonDense, `A variant of ${UNIVERSAL}`, 'Up to 6000 unknowns', 'The first choice for a small or ill-conditioned problem'],
    [all.newtonCg, `A variant of ${UNIVERSAL}`, 'Products with the Hessian', 'The first choice for a large smooth problem'],
    [all.restartedFista, 'After A. Beck and M. Teboulle, "A Fast Iterative Shrinkage-Thresholding Algorithm for Linear Inverse Problems"', 'Gradients', 'Large problems with a term g, or with no Hessian'],
    [all.superUniversalNewton, `${UNIVERSAL}, Algorithm 2`, 'A Hessian or products with it', 'The general form of newton-dense and newton-cg, if you want to set its exponent'],
    [all.gradientRegularizedNewton, `${UNIVERSAL}, Algorithm 1`, 'A constant for the smoothness of f', 'Seldom: the search of super-universal-newton beats a fixed constant'],
    [all.qscNewtonAdaptive, `${QSC}, equation 38`, 'A Hessian or products with it', 'An alternative to super-universal-newton, whose search takes finer steps'],
    [all.qscNewton, `${QSC}, equation 37`, 'A quasi-self-concordant f', 'Where a proved rate matters more than speed'],
    [all.pureNewton, `${QSC}, section 4`, 'A start near the answer', 'Polishing. It can diverge from far away'],
    [all.qscDualNewton, `${QSC}, equation 56`, 'A quasi-self-concordant f', 'Of theoretical interest'],
    [all.qscAcceleratedNewton, `${QSC}, equation 72`, 'A quasi-self-concordant f', 'Of theoretical interest'],
    [all.tensorMethod, `${TENSOR}, equation 3.1`, 'A Hessian, and third derivatives for order 3', 'Few steps, each dearer than a Newton step'],
    [all.tensorProximal, `${TENSOR}, section 5`, 'A Hessian, third derivatives for order 3, and a Lipschitz constant', 'Of theoretical interest'],
    [all.sclProxGradient, `${SCL}, Algorithm 1`, 'A quasi-self-concordant f', 'Large sparse logistic models, at two products a step'],
    [all.sclProxNewton, `${SCL}, Algorithm 2`, 'A quasi-self-concordant f', 'A damped Newton step with no search. Cautious far from the answer'],
    [all.sclProxBfgs, `${SCL}, section 3.4`, 'A quasi-self-concordant f, and few unknowns', 'Where gradients are cheap and the Hessian is not'],
    [all.sclProxLbfgs, `${SCL}, section 3.4`, 'A quasi-self-concordant f', 'As scl-prox-bfgs, for many unknowns'],
    [all.fistaEps, `${VALKONEN}, Example 3.6`, 'A Lipschitz constant of the gradient', 'For comparison: restarted-fista needs no constant'],
    [all.fistaStrong, `${VALKONEN}, Example 3.7`, 'A Lipschitz constant of the gradient, and a strongly convex g', 'Where you know both constants'],
  ]),
  ...family('Frank-Wolfe methods', [
    [all.fwScPairwise, `A variant of ${FRANK_WOLFE}`, 'A simplex or an l1 ball', 'The only Frank-Wolfe method that soon reaches many digits. The automatic choice is still faster'],
    [all.fwScAnalytic, `${FRANK_WOLFE}, Algorithm 2`, 'A linear minimiser, and a self-concordant f', 'A rough answer by the cheapest step that stays in the domain'],
    [all.fwScBacktracking, `${FRANK_WOLFE}, Algorithm 2, variant 2`, 'A linear minimiser', 'Seldom: fw-line-search was as accurate or more in every experiment'],
    lloo,
    alias('lloo-simplex', lloo, `${FRANK_WOLFE}, Algorithm 5`),
    [all.fwLineSearch, `A baseline of ${FRANK_WOLFE}`, 'A linear minimiser', 'The first to try on a set with no pairwise steps. It needs no constant'],
    [all.fwStandard, `${FRANK_WOLFE}, Algorithm 1`, 'A linear minimiser, and an f that is finite on the whole set', 'A baseline, but a good one'],
  ]),
];
