// Oracle's implicit conversion to a number. A constant is converted before it is sent.

import { describeValue } from '../../errors.js';
import type { Expr } from '../../tree/nodes.js';
import { Port } from '../port.js';
import { toNumber } from '../values/scalars.js';
import { caseWhen } from '../values/template.js';
import {
  foldedStrictly,
  isDate,
  isInterval,
  isNull,
  isNumber,
  literalOf,
  nullable,
  valueOf,
  whole,
  type Value,
} from '../values/value.js';
import { reuse } from './reuse.js';

export function refuseKind(port: Port, { kind }: Value, wanted: string): never {
  const found = isInterval({ kind })
    ? 'an interval'
    : isDate({ kind })
      ? 'a date'
      : kind === 'bytes'
        ? 'a RAW'
        : 'a number';
  throw port.refusal(
    'UNSUPPORTED_SHAPE',
    `This is ${found} where ${wanted} is needed. Convert it with TO_CHAR, TO_DATE or EXTRACT.`,
  );
}

export function asNumber(port: Port, value: Value): Value {
  if (isNull(value)) return isNumber(value) ? value : port.nullOf('integer');
  if (isNumber(value)) return value;
  if (value.isParameter && value.expr.kind === 'bind') {
    return nullable('decimal', { ...value.expr, type: port.engine.bindType('decimal', true) });
  }
  if (value.kind === 'unknown') return valueOf('decimal', value.expr, value);
  if (value.kind !== 'text') refuseKind(port, value, 'a number');
  if (port.context.isLenient) return numberOrNull(port, value);
  const constant = foldedStrictly('number', [value], (digits) => {
    const number = toNumber(digits);
    if (number !== undefined) return number;
    throw port.rejection(
      1722,
      `${describeValue(digits)} is not a number. Pass one, or compare text with text.`,
    );
  });
  if (!constant) return valueOf('decimal', port.engine.toNumber(port, value), value);
  const literal = literalOf(value);
  if (typeof literal === 'string' && /^-?\d{1,15}$/.test(literal)) return whole(Number(literal));
  return port.bound(value.digits ?? 'decimal', constant, value.nullable, value.isLong);
}

function numberOrNull(port: Port, text: Value): Value {
  const { engine } = port;
  const constant = foldedStrictly('number or null', [text], (digits) => toNumber(digits) ?? null);
  if (constant) return port.bound(text.digits ?? 'decimal', constant, true, text.isLong);
  const write = (digits: Value): Expr =>
    caseWhen(engine.isNumeric(digits), engine.toNumber(port, digits));
  return nullable('decimal', reuse(port, [text], write));
}

const clamped = (count: number): number =>
  Math.max(-(2 ** 30), Math.min(2 ** 30, Math.trunc(count)));

/** Converts an argument that is a count or a position, and drops its fraction as Oracle does. */
export function asWhole(port: Port, value: Value): Value {
  const number = asNumber(port, value);
  const literal = literalOf(number);
  if (typeof literal === 'number') {
    return whole(clamped(literal));
  }
  const constant = foldedStrictly('whole', [number], (each) => clamped(Number(each)));
  // MySQL takes a bare placeholder as the count of LAG or NTILE, but no expression.
  if (constant) return port.bound('integer', constant, number.nullable, false);
  const { engine } = port;
  const integer =
    number.kind === 'integer' ? number : engine.round(port, 'trunc', number, whole(0));
  return valueOf('integer', engine.toInteger(integer), number);
}
