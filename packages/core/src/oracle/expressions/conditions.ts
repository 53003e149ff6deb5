// Ports a condition: AND, OR, NOT, the comparisons, IS NULL, LIKE and EXISTS.

import { unlessRefused } from '../../errors.js';
import { COMPARATORS } from '../../read/precedence.js';
import { enclosed, group, isText, operation, phrase, sequence } from '../../tree/build.js';
import { ALWAYS, choose, negated, NEVER, unwrap } from '../../tree/conditions.js';
import type { Expr, Operation } from '../../tree/nodes.js';
import { asText } from '../convert.js';
import { regexpLike } from '../functions/regexps.js';
import { withLetterCase } from '../operations/differences.js';
import { mayDivideByZero } from '../operations/numbers.js';
import { withDateRanges } from '../operations/stored-dates.js';
import type { Port } from '../port.js';
import { portSubquery } from '../queries/query.js';
import { argumentsOf, bareWord, isCallOf, partsOf, splitAt } from '../read/parts.js';
import type { Scope } from '../resolve/scope.js';
import { junction, sql } from '../values/template.js';
import {
  ANY_NULL,
  folded,
  isNull,
  literal,
  predicate,
  type Constant,
  type Scalar,
  type Value,
} from '../values/value.js';
import { between } from './comparisons.js';
import { like } from './like.js';
import { compareRows, portIn, portQuantified } from './memberships.js';
import { placeOf, portValue } from './values.js';

/** A condition that is decided while porting, as `:name IS NULL` is by the bind's type. */
const constantPredicate = (truth: boolean): Value => ({
  ...predicate(truth ? ALWAYS : NEVER),
  constant: literal(truth),
});

/** The scope of something that Oracle evaluates only when these tests of the binds come out a certain way. */
function underGuard(
  scope: Scope,
  tests: readonly Value[],
  passes: (truth: Scalar) => boolean,
): Scope {
  const { guard } = scope.port.context;
  const constants = tests.flatMap(({ constant }) => constant ?? []);
  if (constants.length === 0) return scope;
  return scope.withContext({
    guard: (inputs) => guard(inputs) && constants.every((each) => passes(each.of(inputs))),
  });
}

/**
 * Ports a result of CASE or DECODE. If the binds make it unreachable, an invalid value in it is no
 * error.
 */
export function guardedResult(
  scope: Scope,
  tests: readonly Value[],
  passes: (truth: Scalar) => boolean,
  portResult: (guarded: Scope) => Value,
): Value {
  const result = (): Value => portResult(underGuard(scope, tests, passes));
  const isUnreached = tests.some(
    (test) => test.constant?.isLiteral && !passes(test.constant.of([])),
  );
  const value = isUnreached ? (unlessRefused(result) ?? ANY_NULL) : result();
  const { constant } = value;
  const known = tests.flatMap((test) => test.constant ?? []);
  if (!constant || known.length === 0 || value.expr.kind !== 'bind') return value;
  // Folding the whole CASE must not evaluate an unreachable result either.
  const guarded: Constant = {
    key: `${constant.key} if ${passes(true)} ${known.map(({ key }) => key).join()}`,
    isLiteral: constant.isLiteral && known.every(({ isLiteral }) => isLiteral),
    of: (inputs) => (known.every((each) => passes(each.of(inputs))) ? constant.of(inputs) : null),
  };
  return { ...value, constant: guarded };
}

/** Ports a condition. Its constant, if it has one, is true, false or NULL. */
export function portCondition(written: Expr, around: Scope): Value {
  const condition = unwrap(written);
  const scope = around.at(placeOf(condition));
  if (condition.kind === 'operation') return portOperation(condition, scope);
  if (condition.kind === 'sequence') return portPredicate(partsOf(condition), scope);
  if (isCallOf(condition, 'regexp_like') && argumentsOf(condition).length > 1) {
    return predicate(
      regexpLike(
        scope.port,
        argumentsOf(condition).map((each) => withLetterCase(scope.port, portValue(each, scope))),
      ),
    );
  }
  if (isCallOf(condition, 'lnnvl')) {
    return predicate(sql`${choose(portCondition(condition.parts[0]!, scope).expr, 1, 0)} = 0`);
  }
  const word = bareWord(condition);
  if (word === 'true' || word === 'false') return constantPredicate(word === 'true');
  portValue(condition, scope);
  throw notACondition(scope.port);
}

/** Ports a condition by which rows are found, as in WHERE or ON. */
export function portFilter(written: Expr, scope: Scope): Expr {
  return withDateRanges(scope.port, portCondition(written, scope));
}

function notACondition(port: Port): Error {
  return port.refusal(
    'UNREADABLE_SQL',
    "This is no condition in Oracle's SQL, or one that is not ported. Write it as a comparison.",
  );
}

function not(condition: Value): Value {
  if (condition.expr === ALWAYS || condition.expr === NEVER) {
    return constantPredicate(condition.expr === NEVER);
  }
  const constant = folded('not', [condition], (truth) => (truth === null ? null : !truth));
  return { ...predicate(negated(condition.expr)), constant };
}

function portOperation({ operator, parts }: Operation, scope: Scope): Value {
  const { port } = scope;
  const values = (): Value[] => parts.map((part) => portValue(part, scope));
  switch (operator) {
    case 'and':
    case 'or':
      return portJunction(operator, parts, scope);
    case 'not':
      return not(portCondition(parts[0]!, scope));
    case 'between':
    case 'not between':
      return between(port, operator, values());
    case 'in':
    case 'not in':
      return portIn(operator, parts[0]!, parts[1]!, scope);
    case 'is null':
    case 'is not null': {
      const [value] = values() as [Value];
      const wantsNull = operator === 'is null';
      if (isNull(value) || (value.constant && !value.nullable)) {
        return constantPredicate(isNull(value) === wantsNull);
      }
      const tested = value.isParameter ? asText(port, value).expr : (value.stored ?? value.expr);
      const constant = folded(operator, [value], (scalar) => (scalar === null) === wantsNull);
      return { ...predicate(operation(operator, [enclosed(tested)])), constant };
    }
    default:
      return compareRows(operator, parts[0]!, parts[1]!, scope);
  }
}

function portJunction(operator: 'and' | 'or', parts: readonly Expr[], scope: Scope): Value {
  const decisive = operator === 'or';
  const ported: Value[] = [];
  const tests: Value[] = [];
  for (const part of parts) {
    const guarded = underGuard(scope, tests.slice(0, MAX_GUARDS), (truth) => truth !== decisive);
    const each = portCondition(part, guarded);
    if (each.expr === (decisive ? ALWAYS : NEVER)) return each;
    if (each.expr !== (decisive ? NEVER : ALWAYS)) ported.push(each);
    if (each.constant) tests.push(each);
  }
  if (ported.length <= 1) return ported[0] ?? constantPredicate(!decisive);
  // A division goes last, so that `a / b > 1 AND b <> 0` never meets a zero.
  const dividing = new Set(ported.filter(({ expr }) => mayDivideByZero(expr)));
  ported.sort((a, b) => Number(dividing.has(a)) - Number(dividing.has(b)));
  const exprs = ported.map((each) => (decisive ? withDateRanges(scope.port, each) : each.expr));
  const dateRanges = decisive ? [] : ported.flatMap((each) => each.dateRanges ?? []);
  const constant = folded(operator, ported, (...truths) =>
    truths.includes(decisive) ? decisive : truths.includes(null) ? null : !decisive,
  );
  return { ...predicate(junction(operator, exprs)), constant, dateRanges };
}

/** The most earlier conditions that guard a later one. It keeps the work on a long list linear. */
const MAX_GUARDS = 20;

/**
 * Ports what the parser left as a sequence of words: LIKE, EXISTS, ANY, ALL, and IN with one value.
 */
function portPredicate(parts: readonly Expr[], scope: Scope): Value {
  const [first, second] = parts;
  if (isText(first, 'not')) return not(portPredicate(parts.slice(1), scope));
  const nested = second && unwrap(second);
  if (isText(first, 'exists') && nested?.kind === 'subquery' && parts.length === 2) {
    return predicate(phrase`exists ${portSubquery(nested, scope, 'exists').subquery}`);
  }
  const at = parts.findIndex(
    (part) =>
      part.kind === 'text' && (/^(?:like|in)$/.test(part.word) || COMPARATORS.has(part.word)),
  );
  const keyword = parts[at];
  if (keyword?.kind !== 'text' || at === 0 || at === parts.length - 1) {
    throw notACondition(scope.port);
  }
  const isNegated = isText(parts[at - 1], 'not');
  const [subject, rest] = [sequence(parts.slice(0, at - Number(isNegated))), parts.slice(at + 1)];
  if (keyword.word === 'in') {
    return portIn(isNegated ? 'not in' : 'in', subject, group([sequence(rest)]), scope);
  }
  if (keyword.word === 'like') {
    const matches = predicate(
      like(
        scope.port,
        ...[[subject], ...splitAt('escape', rest)].map((run) => portValue(sequence(run), scope)),
      ),
    );
    return isNegated ? not(matches) : matches;
  }
  const quantifier = ['any', 'some', 'all'].find((word) => isText(rest[0], word));
  const comparator = COMPARATORS.get(keyword.word)!;
  if (!quantifier) return compareRows(comparator, subject, sequence(rest), scope);
  return predicate(
    portQuantified(comparator, quantifier === 'all', subject, sequence(rest.slice(1)), scope),
  );
}
