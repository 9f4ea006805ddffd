import type { Highs } from 'highs';

/** What a suite may use, in Node or in a browser. */
export interface Setting {
  highs: Highs;
  /** The WebGPU adapter's name, if there is one. */
  adapter?: string;
}
