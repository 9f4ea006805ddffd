// Braess's paradox: a new road makes every trip longer. At an equilibrium, no route in use is slower than another.
import { simplex, solve, variationalInequality } from 'halfspace';

const CARS = 6;
/** The minutes on each road, given the cars on it. */
const ROADS = {
  northWest: (cars) => 10 * cars,
  northEast: (cars) => 50 + cars,
  southWest: (cars) => 50 + cars,
  southEast: (cars) => 10 * cars,
  link: (cars) => 10 + cars,
};
const ROUTES = [
  ['northWest', 'northEast'],
  ['southWest', 'southEast'],
  ['northWest', 'link', 'southEast'],
];

async function equilibrium(routes) {
  const carsOn = (road, flows) => routes.reduce((sum, route, k) => sum + route.includes(road) * flows[k], 0);
  const minutes = (flows) =>
    routes.map((route) => route.reduce((sum, road) => sum + ROADS[road](carsOn(road, flows)), 0));
  const { status, x } = await solve(
    variationalInequality({ F: minutes, over: simplex({ total: CARS }), dimension: routes.length }),
  );
  return `${status}, ${Math.min(...minutes(x)).toFixed(1)} minutes`;
}

console.log(`A trip without the link: ${await equilibrium(ROUTES.slice(0, 2))}`);
console.log(`A trip with the link: ${await equilibrium(ROUTES)}`);
