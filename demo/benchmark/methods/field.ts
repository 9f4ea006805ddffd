/** Who races, and on what. */
export const SIZES = {
  small: { rows: 10_000, cols: 5000, perRow: 20, slack: 0.1 },
  medium: { rows: 100_000, cols: 50_000, perRow: 40, slack: 0.1 },
  large: { rows: 400_000, cols: 200_000, perRow: 40, slack: 0.1 },
};

export const METHODS = {
  surrogateSequential: 'Surrogate, sequential',
  surrogateBasic: 'Surrogate, basic',
  halpernPdhg: 'Halpern PDHG',
  cimmino: 'Cimmino',
  relaxation: 'Relaxation',
};

export interface Entrant {
  method: keyof typeof METHODS;
  backend: 'cpu' | 'webgpu';
}

/** Relaxation visits one row after another, which a GPU cannot speed up. */
export const ENTRANTS = (['cpu', 'webgpu'] as const)
  .flatMap((backend) => Object.keys(METHODS).map((method) => ({ method, backend }) as Entrant))
  .filter(({ method, backend }) => backend === 'cpu' || method !== 'relaxation');
