export { readModel } from 'halfspace/io';
