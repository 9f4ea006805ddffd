import assembly from '../../assembly/matrix-module.ts?assembly';
import { embeddedModule } from '../backend/kernel.js';

/** The kernels that pass over a stored matrix. One module is smaller than several. */
export const matrixModule = embeddedModule(assembly);
