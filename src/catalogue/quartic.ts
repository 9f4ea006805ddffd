import * as all from '../index.js';
import { type CatalogueEntry, family } from './entry.js';

const DRAGOMIR =
  'R.-A. Dragomir and Y. Nesterov, "Convex Quartic Problems: Homogenized Gradient Method and Preconditioning"';

// biome-ignore format: a table
export const quartic: CatalogueEntry[] = [
  ...family('Quartics', [
    [all.homogenizedGd, DRAGOMIR, 'x', 'x'],
    [all.homogenizedAgd, DRAGOMIR, 'x', 'x'],
    [all.homogenizedAgdRestart, DRAGOMIR, 'x', 'x'],
    [all.lewisWeights, DRAGOMIR, 'x', 'x'],
    [all.lewisWeightsDamped, DRAGOMIR, 'x', 'x'],
    [all.lewisWeightsQuartic, DRAGOMIR, 'x', 'x'],
    [all.quarticDc, DRAGOMIR, 'x', 'x'],
    [all.quarticBregman, DRAGOMIR, 'x', 'x'],
  ]),
];
