// Ports `+`, `-`, `*`, `/` and `||`, on numbers, text, dates and intervals.

import { isText } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import { asDate, concatenateAsText } from '../convert.js';
import { addMonthInterval, SECONDS_IN_DAY, shifted, wholeSeconds } from '../operations/dates.js';
import { calculate, negative, over, rounded, times } from '../operations/numbers.js';
import { asNumber } from '../operations/to-number.js';
import { chooseWithZone, onOwnClock } from '../operations/zones.js';
import type { Port } from '../port.js';
import type { Scope } from '../resolve/scope.js';
import { strictly, toNumber } from '../values/scalars.js';
import {
  ANY_NULL,
  FINEST,
  folded,
  isDate,
  isInterval,
  isNull,
  valueOf,
  mayHaveZone,
  type Value,
} from '../values/value.js';
import { notAValue, portValue } from './values.js';

/** Operands with an operator between each two. */
interface Run {
  readonly operands: Value[];
  readonly operators: string[];
}

/** In Oracle `*` and `/` bind tightest, and `+`, `-` and `||` alike, from left to right. */
export function portArithmetic(parts: readonly Expr[], scope: Scope): Value {
  const { port } = scope;
  let index = 0;
  const take = (...operators: string[]): string | undefined =>
    operators.find((word) => isText(parts[index], word) && ++index > 0);
  const factor = (): Value => {
    const sign = take('-', '+');
    if (!sign) return portValue(parts[index++] ?? parts[0]!, scope);
    const operand = factor();
    const number = isInterval(operand) ? operand : asNumber(port, operand);
    return sign === '+' || isNull(number)
      ? number
      : { ...negative(number), kind: number.kind, precision: number.precision && FINEST };
  };
  const product = (): Value => {
    const run: Run = { operands: [factor()], operators: [] };
    for (let operator; (operator = take('*', '/')); run.operators.push(operator)) {
      run.operands.push(factor());
    }
    return multiply(port, run);
  };

  let run: Run = { operands: [product()], operators: [] };
  for (let operator; (operator = take('+', '-', '||'));) {
    const operand = product();
    const continues =
      run.operators.length === 0 || (operator === '||') === (run.operators[0] === '||');
    if (!continues) run = { operands: [combine(port, run)], operators: [] };
    run.operands.push(operand);
    run.operators.push(operator);
  }
  if (index !== parts.length) throw notAValue(port);
  return combine(port, run);
}

/** An interval is carried as a number, and stays an interval when it is scaled. */
const asAmount = (port: Port, value: Value): Value =>
  isInterval(value)
    ? { ...value, kind: value.kind === 'months' ? 'integer' : 'decimal' }
    : asNumber(port, value);

/**
 * Like `calculate`, but folds integer constants, so that a CASE over such sums can be folded too.
 */
function compute(port: Port, operands: readonly Value[], operators: readonly string[]): Value {
  const result = calculate(port, operands, operators);
  if (result.kind !== 'integer') return result;
  const step = (total: bigint, operand: bigint, index: number): bigint =>
    operators[index - 1] === '*'
      ? total * operand
      : total + (operators[index - 1] === '+' ? operand : -operand);
  const work = strictly((...digits) => toNumber(digits.map(BigInt).reduce(step))!);
  return { ...result, constant: folded(operators.join(''), operands, work) };
}

function multiply(port: Port, { operands, operators }: Run): Value {
  if (operators.length === 0) return operands[0]!;
  if (operands.some(isNull)) return port.nullOf('decimal');
  const product = compute(
    port,
    operands.map((each) => asAmount(port, each)),
    operators,
  );
  const kind = operands.find(isInterval)?.kind;
  return kind
    ? {
        ...(kind === 'months' ? rounded(port, 'trunc', product) : product),
        kind,
        precision: FINEST,
      }
    : product;
}

function combine(port: Port, { operands, operators }: Run): Value {
  if (operators.length === 0) return operands[0]!;
  if (operators[0] === '||') return concatenateAsText(port, operands);
  const inTurn = (all: readonly Value[]): Value =>
    all.reduce((sum, each, index) => add(port, sum, operators[index - 1]!, each));
  if (operands.some((each) => isDate(each) || isInterval(each))) return inTurn(operands);
  if (operands.some(isNull)) return ANY_NULL;
  const sum = compute(
    port,
    operands.map((each) => asNumber(port, each)),
    operators,
  );
  // A column of an unknown kind is taken for a number, unless the sum is used as a date.
  const open = operands.findIndex(mayBeDate);
  if (open < 0 || (open > 0 && operators[open - 1] === '-')) return sum;
  if (!operands[open]!.isParameter) port.guess();
  return {
    ...sum,
    ifDate: () => asDate(port, inTurn(operands.with(open, asDate(port, operands[open]!)))),
  };
}

const mayBeDate = (value: Value): boolean => value.kind === 'unknown' || !!value.ifDate;

function add(port: Port, left: Value, operator: string, right: Value): Value {
  const isPlus = operator === '+';
  if (isNull(left) || isNull(right)) {
    return isPlus && (isDate(left) || isDate(right)) ? port.nullOf('date') : ANY_NULL;
  }
  if (isPlus && !isDate(left) && (isDate(right) || (isInterval(left) && mayBeDate(right)))) {
    return add(port, right, '+', left);
  }
  if (isInterval(left)) {
    if (right.kind !== left.kind) {
      throw port.refusal(
        'UNSUPPORTED_SHAPE',
        'Only a like interval can be added to an interval. Convert with NUMTODSINTERVAL.',
      );
    }
    return {
      ...calculate(port, [asAmount(port, left), asAmount(port, right)], [operator]),
      kind: left.kind,
      precision: FINEST,
    };
  }
  if (!isDate(left) && !isDate(right) && !isInterval(right)) {
    return combine(port, { operands: [left, right], operators: [operator] });
  }

  if (mayHaveZone(left) && !isDate(right)) {
    // Adding an interval keeps the time zone, and adding days gives a DATE.
    const moved = (value: Value): Value =>
      add(port, { ...value, wallClock: undefined, hasLostZone: false }, operator, right);
    return isInterval(right)
      ? chooseWithZone([left], ([value]) => moved(value!))
      : moved(onOwnClock(port, left));
  }
  const date = asDate(port, left);
  // In `date - x`, a column `x` of an unknown kind is most often another date.
  const isGuess = !isPlus && mayBeDate(right) && !right.isParameter && right.expr.holds !== 0;
  if (isGuess) port.guess();
  if (isDate(right) || isGuess) return difference(port, date, asDate(port, right));
  const amount = isPlus ? asAmount(port, right) : negative(asAmount(port, right));
  if (right.kind === 'months') return addMonthInterval(port, date, amount);
  if (right.kind === 'seconds') return shifted(port, date, amount, 'second');
  const from = wholeSeconds(port, date);
  if (amount.kind === 'integer') return shifted(port, from, amount, 'day');
  return shifted(port, from, rounded(port, 'round', times(port, amount, SECONDS_IN_DAY)), 'second');
}

/** Subtracts two dates. The result is in days, or is an interval if either is a timestamp. */
function difference(port: Port, later: Value, earlier: Value): Value {
  const seconds = valueOf('decimal', port.engine.secondsBetween(later, earlier), later, earlier);
  const isInDays = later.kind === 'date' && earlier.kind === 'date';
  if (isInDays) return over(port, seconds, SECONDS_IN_DAY);
  const fraction = Math.max(...[later, earlier].map(fractionOf));
  return {
    ...seconds,
    kind: 'seconds',
    precision: fraction >= 0 ? { leading: 9, fraction } : undefined,
  };
}

/** The digits of a second that a date's type has, or NaN if that is not known. */
function fractionOf({ kind, precision, constant }: Value): number {
  return kind === 'date' ? 0 : (precision?.fraction ?? (constant ? 9 : NaN));
}
