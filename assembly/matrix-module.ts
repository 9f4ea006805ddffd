/** The kernels that pass over a stored matrix. One module is smaller than several. */

export { measureEntries, mergeSlabs, orderedProduct, rowSquares, toSingles } from './passes';
export { addSlabs, column, product, scatter } from './products';
export { quickSweep, toAddresses } from './quick-sweep';
export { sweep } from './relaxation';
