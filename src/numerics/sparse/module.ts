import assembly from '../../../assembly/saddle-module.ts?assembly';
import { embeddedModule } from '../../backend/kernel.js';

/** The kernels of saddle systems and of the steps that solve them. One module is smaller than several. */
export const saddleModule = embeddedModule(assembly);
