// Rock, paper, scissors, in which only the opponent wins double with a rock. K is our loss, with a column for each move.
import { conjugate, saddlePoint, simplex, solve } from 'halfspace';

const K = [
  [0, -1, 2],
  [1, 0, -1],
  [-1, 1, 0],
];
// Our mixture x makes the worst loss, the largest entry of Kx, as small as it can be. y is the opponent's mixture.
const { status, message, x, objective } = await solve(
  saddlePoint({ G: simplex(), F: conjugate(simplex()), K }),
);

console.log(message);
const mixture = [...x].map((share) => share.toFixed(3));
console.log(`status ${status}; the value is ${objective.toFixed(3)}, and the mixture ${mixture}`);
