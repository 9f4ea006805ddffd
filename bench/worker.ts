/** Runs a suite in a browser. Only inside a worker may the library use threads. */
import { messageOf } from '../src/common/errors.js';
import { findSetting, PORTABLE_SUITES } from './portable.js';

const HIGHS_URL = '/node_modules/highs/build/highs.mjs';

self.onmessage = async ({ data: suite }: MessageEvent<string>) => {
  try {
    const { default: loadHighs } = await import(/* @vite-ignore */ HIGHS_URL);
    const setting = await findSetting(await loadHighs());
    postMessage({ adapter: setting.adapter, tables: await PORTABLE_SUITES[suite](setting) });
  } catch (error) {
    postMessage({ error: messageOf(error) });
  }
};
