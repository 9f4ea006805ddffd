/** Invented models in MPS: mills ship to towns at a cost that grows with distance. */
const MILLS = { Alder: [0, 0], Birch: [7, 1], Cedar: [3, 6], Damson: [9, 8] };
const TOWNS = { Ashby: [1, 2], Brook: [5, 0], Crewe: [4, 4], Dover: [8, 5], Ely: [1, 7], Frome: [10, 10] };
const DEMAND = 50;
const LONGEST_TRIP = 7;

function shipping(name: string, supplies: Record<keyof typeof MILLS, number>): File {
  const routes = Object.entries(MILLS).flatMap(([mill, [x, y]]) =>
    Object.entries(TOWNS).flatMap(([town, [u, v]]) => {
      const [route, length] = [`${mill}_to_${town}`, Math.hypot(x - u, y - v)];
      return length > LONGEST_TRIP
        ? []
        : [` ${route} cost ${length.toFixed(2)} supply_${mill} 1`, ` ${route} demand_${town} 1`];
    }),
  );
  const limits = [
    ...Object.entries(supplies).map(([mill, amount]) => ['L', `supply_${mill}`, amount]),
    ...Object.keys(TOWNS).map((town) => ['G', `demand_${town}`, DEMAND]),
  ];
  const lines = [
    ...[`NAME ${name}`, 'ROWS', ' N cost', ...limits.map(([type, row]) => ` ${type} ${row}`)],
    ...[
      'COLUMNS',
      ...routes,
      'RHS',
      ...limits.map(([, row, amount]) => ` rhs ${row} ${amount}`),
      'ENDATA',
      '',
    ],
  ];
  return new File([lines.join('\n')], `${name}.mps`);
}

export const feasibleSample = (): File =>
  shipping('shipping', { Alder: 90, Birch: 80, Cedar: 70, Damson: 80 });

/** There is enough in all, but only one mill reaches the farthest town. */
export const conflictingSample = (): File =>
  shipping('shortage', { Alder: 120, Birch: 110, Cedar: 90, Damson: 40 });
