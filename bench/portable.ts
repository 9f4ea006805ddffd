/** The suites that run in Node and in a browser alike. */
import type { Highs } from 'highs';
import { adapterName, sharedDevice } from '../src/backend/webgpu/device.js';
import type { Table } from '../src/benchmark/measure.js';
import { kernelsSuite } from './suites/kernels.js';
import { productSuite } from './suites/product.js';
import type { Setting } from './suites/setting.js';
import { solvesSuite } from './suites/solves.js';

export type Suite = (setting: Setting) => Promise<Table[]>;

export const PORTABLE_SUITES: Readonly<Record<string, Suite>> = {
  product: productSuite,
  solves: solvesSuite,
  kernels: kernelsSuite,
};

export async function findSetting(highs: Highs): Promise<Setting> {
  return { highs, adapter: await sharedDevice().then(adapterName, () => undefined) };
}
