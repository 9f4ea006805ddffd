import * as all from '../index.js';
import { type CatalogueEntry, family } from './entry.js';
import { VALKONEN } from './minimization.js';

const TSENG =
  'Suparatulatorn, Cholamjiak, Gibali and Mouktonglang, "A Parallel Tseng\'s Splitting Method for Solving Common Variational Inclusion Applied to Signal Recovery Problems"';
const MALITSKY = 'Y. Malitsky, "Proximal Extrapolated Gradient Methods for Variational Inequalities"';
const PERSEUS =
  'T. Lin and M. I. Jordan, "Perseus: A Simple and Optimal High-Order Method for Variational Inequalities"';
const INCLUSIONS =
  'Q. Tran-Dinh, T. Sun and S. Lu, "Self-Concordant Inclusions: A Unified Framework for Path-Following Generalized Newton-Type Algorithms"';

// biome-ignore format: a table
export const variational: CatalogueEntry[] = [
  ...family('Variational inequalities and inclusions', [
    [all.pegProx, `${MALITSKY}, Algorithm 2`, 'A monotone F and a prox', 'The first choice: it finds its own step'],
    [all.pegProjection, `${MALITSKY}, Algorithm 1`, 'A monotone F and a set', 'As peg-prox, for a set'],
    [all.pegComposite, `${MALITSKY}, Algorithm 3`, 'An F that is a gradient', 'Takes longer steps than peg-prox on a gradient'],
    [all.pegFixed, `${MALITSKY}, with a known Lipschitz constant`, 'A Lipschitz constant, or an affine F', 'Where you know the constant, and want one value of F a step'],
    [all.parallelInertialTseng, `${TSENG}, Algorithm 3`, 'Monotone maps, each with a prox', 'The only choice for a common solution of several inclusions'],
    [all.mannTseng, `Gibali and Thong's method, as Algorithm 1 of ${TSENG}`, 'Monotone maps, each with a prox', 'An anchored baseline: a digit for ten times the steps'],
    [all.viscosityTseng, `Gibali and Thong's method, as Algorithm 2 of ${TSENG}`, 'Monotone maps, each with a prox', 'An anchored baseline, like mann-tseng'],
    [all.perseus, `${PERSEUS}, Algorithm 1`, 'Derivatives of F, and few unknowns', 'Where values of F are very dear. Slow otherwise'],
    [all.perseusRestartAverage, `${PERSEUS}, Algorithm 2`, 'Derivatives of F, few unknowns, and a strongly monotone F', 'Of theoretical interest'],
    [all.perseusRestartLast, `${PERSEUS}, Algorithm 2`, 'Derivatives of F, and few unknowns', 'Fast near the answer of a small, strongly monotone problem'],
  ]),
  ...family('Saddle points', [
    [all.restartedPdps, 'After H. Lu and J. Yang, "Restarted Halpern PDHG for Linear Programming"', 'A G and an F that are quadratic or have a prox', 'The first choice. It converges linearly on games'],
    [all.pdps, `Chambolle and Pock's method, as in ${VALKONEN}`, 'A G and an F that are quadratic or have a prox', 'A baseline. With its option accelerated, it suits denoising'],
    [all.icPdpsBasic, `${VALKONEN}, Theorem 4.5`, 'A G and an F that are quadratic or have a prox', 'Where the last iterate, not a mean, must have a proved rate. A little slower than pdps'],
    [all.icPdpsPrimalStrong, `${VALKONEN}, Theorem 4.6`, 'A G and an F that are quadratic or have a prox, and a strongly convex G', 'Denoising, where it matches accelerated pdps'],
    [all.icPdpsDualStrong, `${VALKONEN}, Theorem 4.7`, 'A G and an F that are quadratic or have a prox, and a smooth F', 'As ic-pdps-primal-strong, where the strong convexity is on the dual side'],
    [all.icPdpsLinear, `${VALKONEN}, Theorem 4.8`, 'A G and an F that are quadratic or have a prox, a strongly convex G, and a smooth F', 'A linear rate, where both constants are known'],
  ]),
  ...family('Generalised Newton methods', [
    [all.gnLongStep, `A variant of ${INCLUSIONS}`, 'A set with a barrier, and few unknowns', 'Ill-conditioned variational problems, to many digits'],
    [all.gnPathFollowing, `${INCLUSIONS}, Algorithm 1`, 'A set with a barrier, and few unknowns', 'Where a proved bound on the steps matters. It takes several times as many as gn-long-step'],
    [all.gnSaddle, `${INCLUSIONS}, Algorithm 1(a)`, 'A set with a barrier, and few unknowns', 'As gn-path-following, for a saddle point'],
    [all.gnPrimal, `${INCLUSIONS}, Algorithm 1(b)`, 'A set with a barrier, and few unknowns', 'As gn-path-following, for a least value'],
    [all.gnDual, `${INCLUSIONS}, Algorithm 2`, 'A set with a barrier, and few unknowns', 'As gn-path-following, for the dual of a conic program'],
    [all.gnDamped, `${INCLUSIONS}, scheme DGN`, 'A set with a barrier, and few unknowns', 'One point of the central path, from anywhere'],
    [all.gnFullStep, `${INCLUSIONS}, scheme FGN`, 'A set with a barrier, few unknowns, and a start near the path', 'One point of the central path, from nearby'],
  ]),
];
