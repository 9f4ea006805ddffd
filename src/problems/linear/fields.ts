/** The fields of the linear constructors, and what other solvers call the same things. */
import { type Foreign, type Form, vetFields, type Warned } from '../../common/fields.js';
import { checkObject, isArray } from '../../common/validate.js';

export const OWN_BOUNDS = ['lower', 'upper', 'xLower', 'xUpper'];
const SYSTEM = ['A', ...OWN_BOUNDS, 'rowNames', 'columnNames'];
const OBJECTIVE = ['cost', 'Q', 'offset', 'sense'];
const SOFTNESS = ['weights', 'hard'];
/** What `readModel` adds. */
const OF_MODELS = ['name', 'warnings', 'relaxed'];

const names = (...alternatives: string[]): RegExp => new RegExp(`^(${alternatives.join('|')})$`);

const BOUNDS = `its bounds are ${OWN_BOUNDS.join(', ')}`;
const ROWS = 'put every row in A, and bound it by lower and upper, which are equal in an equation';
/** These may well ride along in an object that also has its row bounds. */
const RIGHT_SIDES: Foreign = [names('b', 'rhs', 'l', 'u'), BOUNDS];

/** As in SciPy, MATLAB, R, CVXOPT, OSQP, qpsolvers, qpOASES, SCS, HiGHS, Gurobi, MOSEK, GLPK, YALPS and lp_solve. */
const CONSTRAINTS: readonly Foreign[] = [
  [
    names(
      '(x|var|variable|row|col|column|con|constraint)?(lower|upper|min|max|lb|ub|lo|hi|low|high|up)(bounds?)?',
      '(x|var|variable|row|col|column)?(bounds?|bnds)|[lu]b[axg]?|[lu](var|con|box)|b[lu][cx]?|[xc][lu]|lhs|ranges?',
    ),
    BOUNDS,
  ],
  [
    names('non?neg(ative)?|positive|free|unrestricted|fixed'),
    'variables are free unless xLower or xUpper bound them, so write xLower: 0 for x >= 0',
  ],
  [names('a(ub|lb|eq|ineq|in|le|ge|mat|matrix)|g|matrix|mat|constmat'), ROWS, ['A']],
  [names('b(ub|ineq|in|le)|h'), ROWS, ['upper']],
  [names('beq'), ROWS, ['lower', 'upper']],
  [
    names(
      '[bcdgh](eq|ub|lb|ineq|in|le|ge)|d|bvec|meq|[ab][123]|(in)?eq(s|uality|ualities|uations)?',
      '(eq|ineq|equality|inequality|linear|lin|lazy)?(constrs?|cons)|(?!n|num)\\w*constraints?',
      'senses|(row|con|constraint|const)(types?|senses?|dir)|ctype|dir|constrhs',
    ),
    ROWS,
  ],
  [
    names('subjectto|st|suchthat'),
    'put linear rows in A, with lower and upper, and for other constraints use minimize({ f, subjectTo })',
  ],
  [
    names(
      'over|sets?|domain|outputs|cones?|k|dims|socs?|[gh][lqs]|nonlcon|q(uad(ratic)?)?(c|con|constrs?|constraints?)',
    ),
    'for a box use xLower and xUpper, and for other sets minimize({ f, over, subjectTo }) or feasibility({ sets })',
  ],
  [
    names(
      '(is|all)?(int|integer|integral|bin|binary|bool|boolean|discrete)(s|con|vec|vars?|variables|cols|columns|indices|idx|varsidx)?',
      'integrality|binaries|generals?|(v|var|variable|col|column)?types|(v|var|variable|col|column|x)type|ints',
      'semi(cont(inuous)?|int(eger)?)?s?|sos[12]?|indicators?|gencon\\w*',
    ),
    'halfspace has no integer or other discrete variables, so leave it out to solve the relaxation',
  ],
  [names('variables|vars|columns|cols|rows'), 'give the coefficients as A, with a column for each variable'],
];

const COSTS: readonly Foreign[] = [
  [
    names(
      '[cqf]|costs|(col|column|linear|obj|objective)(costs?|coef(f|ficient)?s?)|obj(ective)?(s|in)?|linear|dvec|optimi[sz]e',
    ),
    'the objective is linearProgram({ cost }), or minimize({ f }) if it is not linear',
    ['cost'],
  ],
  [
    names('p|hess(ian)?|quad(ratic)?(obj|objective|cost)?|dmat|q(obj|mat|matrix)'),
    'the quadratic objective x·Qx/2 is linearProgram({ Q })',
    ['Q'],
  ],
  [
    names('obj(ective)?(con|constant|offset)|constant|c0'),
    'the constant of the objective is linearProgram({ offset })',
  ],
  [
    names('(is)?m(ax|in)imi[sz](e|ation)|ism(ax|in)|direction|optype|(obj(ective)?|model)sense'),
    "use linearProgram with sense: 'min' or 'max'",
  ],
  [
    names('nearestto'),
    'for the nearest point use linearProgram with the identity as Q, and minus that point as cost',
  ],
];

const SOFT_ROWS: Foreign = [
  names('weights|hard|soft|penalt(y|ies)'),
  'for rows that may be violated, use leastViolation',
];

/** A count, a known optimum, a list of names or a denial of integers is a note about the problem, and no part of it. */
function isNote(key: string, value: unknown): boolean {
  const isNames = Array.isArray(value) && value.every((entry) => typeof entry === 'string');
  if (/^(rows|cols|columns|variables|vars)$/.test(key)) return isNames || typeof value === 'number';
  if (/^(constraints|objective|obj|[dkp])$/.test(key)) return typeof value === 'number';
  if (key === 'integrality') return isArray(value) ? !Array.from(value).some(Boolean) : !value;
  return /^(is|all)?(int|bin)/i.test(key) && value === false;
}

const OWN_FIELDS = {
  linearSystem: SYSTEM,
  linearProgram: [...SYSTEM, ...OBJECTIVE],
  leastViolation: [...SYSTEM, ...SOFTNESS],
};

/** One object may state a program, or soft rows, and be asked only whether it has a point. */
const OF_OTHERS: Record<keyof typeof OWN_FIELDS, string[]> = {
  linearSystem: [...OBJECTIVE, ...SOFTNESS],
  linearProgram: [],
  leastViolation: OBJECTIVE,
};

/** Refuses the fields whose loss would change the problem. Gives the warnings of the others, and of a model's file. */
export function vetLinearFields(input: object, owner: keyof typeof OWN_FIELDS): string[] {
  checkObject('system', input);
  const given: Record<string, unknown> & Warned = { ...input };
  const fields = OWN_FIELDS[owner];
  const unused = Object.keys(given).filter(
    (key) => given[key] !== undefined && (OF_OTHERS[owner].includes(key) || isNote(key, given[key])),
  );
  const hasRowBounds = (given.lower ?? given.upper) !== undefined;
  const form: Form = {
    owner,
    fields,
    foreign: [...(hasRowBounds ? [] : [RIGHT_SIDES]), ...CONSTRAINTS, ...COSTS, SOFT_ROWS],
    passengers: [...OF_MODELS, ...unused],
  };
  const ofFile = Array.isArray(given.warnings)
    ? given.warnings.filter((line) => typeof line === 'string')
    : [];
  return [...ofFile, ...vetFields(input, form), ...warnOf(owner, unused)];
}

function warnOf(owner: string, unused: readonly string[]): string[] {
  if (unused.length === 0) return [];
  const hint = unused.some((key) => OBJECTIVE.includes(key)) ? '; only linearProgram has an objective' : '';
  return [`${owner} ignored ${unused.join(', ')}${hint}.`];
}
