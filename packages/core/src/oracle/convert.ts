// Oracle's implicit conversions. A constant is converted before it is sent.

import { describeValue } from '../errors.js';
import { defaultModel } from './formats/date-model.js';
import { readDate } from './formats/date-reading.js';
import { formatDate } from './formats/date-writing.js';
import { formatInterval } from './formats/intervals.js';
import { hasTrait, warnOfUse } from './operations/differences.js';
import { reuse } from './operations/reuse.js';
import { storedDate } from './operations/stored-dates.js';
import { concatenate, nativeText, textOrNull } from './operations/texts.js';
import { asNumber, refuseKind } from './operations/to-number.js';
import { onOwnClock } from './operations/zones.js';
import type { Port } from './port.js';
import { asBoolean, isBoolean } from './values/booleans.js';
import { numberText } from './values/scalars.js';
import { quoted, sql } from './values/template.js';
import {
  foldedStrictly,
  isDate,
  isInterval,
  isNull,
  isNumber,
  NULL,
  nullable,
  valueOf,
  widest,
  type Kind,
  type Value,
} from './values/value.js';

/** Casts a placeholder whose value is not given to text, and makes '' NULL as Oracle does. */
function parameterText(port: Port, value: Value): Value {
  return textOrNull(port, nativeText(port, value));
}

/**
 * Whether the value is a uuid or enum column: text to Oracle, but a separate type to the engine.
 */
export function hasTextType(value: Value): boolean {
  return value.kind === 'unknown' && (hasTrait(value, 'uuid') || hasTrait(value, 'enum'));
}

export function asText(port: Port, value: Value): Value {
  if (isNull(value)) return port.nullOf('text');
  warnOfUse(port, value, 'text');
  if (value.kind === 'text') return value;
  if (hasTextType(value)) return valueOf('text', nativeText(port, value), value);
  if (value.isParameter) return parameterText(port, value);
  if (value.kind === 'bytes') return valueOf('text', port.engine.toHex(value), value);
  if (isInterval(value)) return formatInterval(port, value);
  if (isDate(value)) {
    return formatDate(port, onOwnClock(port, value), defaultModel(port, value.kind === 'date'));
  }
  const constant =
    isNumber(value) && foldedStrictly('text', [value], (digits) => numberText(digits)!);
  if (constant && constant.isLiteral) return port.text(String(constant.of([]) ?? ''));
  if (constant) return port.bound('text', constant, value.nullable);
  return valueOf('text', port.engine.toText(port, value), value);
}

/** Oracle's `||` and CONCAT, which convert each operand to text. */
export function concatenateAsText(port: Port, operands: readonly Value[]): Value {
  const texts = operands.map((each) => asText(port, each));
  return concatenate(port, texts);
}

/** A placeholder needs a type before it can be tested for NULL. */
export function testable(port: Port, value: Value): Value {
  return value.isParameter ? asText(port, value) : value;
}

export function asDate(port: Port, value: Value): Value {
  if (isNull(value)) return port.nullOf('date');
  if (isDate(value)) return value;
  if (value.ifDate) return value.ifDate();
  if (value.isParameter) return nullable('date', port.engine.parseDate(parameterText(port, value)));
  if (value.kind === 'unknown') return storedDate(port, value);
  return value.kind === 'text'
    ? readDate(port, value, undefined, 'date')
    : refuseKind(port, value, 'a date');
}

/** Converts to a RAW. Text is read as hexadecimal digits. */
export function asBytes(port: Port, value: Value): Value {
  if (value.kind === 'bytes' || value.kind === 'unknown') return value;
  if (value.kind !== 'text') refuseKind(port, value, 'a RAW');
  const { engine } = port;
  if (value.isHex) return valueOf('bytes', engine.fromHex(value), value);
  const constant = foldedStrictly('hex', [value], (digits) => {
    if (/^[\da-f]+$/i.test(digits)) return digits.length % 2 ? `0${digits}` : digits;
    const message = `${describeValue(digits)} is not hexadecimal. Pass a Buffer for a RAW or a BLOB.`;
    throw port.refusal('INVALID_VALUE', message);
  });
  if (constant) {
    return valueOf('bytes', engine.fromHex(port.bound('text', constant, value.nullable)), value);
  }
  const expr = reuse(port, [value], (digits) => {
    const even = engine.concat([
      engine.repeat(quoted('0'), sql`${engine.length(digits)} % 2`),
      digits,
    ]);
    const isInvalid = sql`${engine.fromHex(even)} is null`;
    const failure = engine.toText(
      port,
      valueOf('integer', engine.fail('invalid hex number', digits)),
    );
    return engine.fromHex(sql`case when ${isInvalid} then ${failure} else ${even} end`);
  });
  return valueOf('bytes', expr, value);
}

export function asKind(port: Port, value: Value, kind: Kind): Value {
  if (isNull(value)) return kind === 'null' || kind === 'unknown' ? value : port.nullOf(kind);
  if (kind === 'text') return asText(port, value);
  if (kind === 'bytes') return asBytes(port, value);
  if (isNumber({ kind })) return asNumber(port, value);
  if (isDate({ kind })) return asDate(port, value);
  if (isInterval({ kind }) && value.kind !== kind) refuseKind(port, value, 'a like interval');
  return kind === 'unknown' ? untyped(port, value, value) : value;
}

/**
 * Drops a text bind's cast, so that the engine gives it the type of `partner`, which is a column or
 * a function's parameter.
 */
export function untyped(port: Port, value: Value, partner: Value | string): Value {
  const { expr, constant } = value;
  if (port.engine.infersTypes) return value;
  if (isNull(value)) return { ...value, expr: NULL.expr };
  if (isBoolean(value)) return asBoolean(value)!;
  if (expr.kind !== 'bind' || !constant || value.kind !== 'text') return value;
  // PostgreSQL gives each placeholder one type, so each partner gets its own.
  const use =
    typeof partner === 'string'
      ? partner
      : JSON.stringify(partner.expr, ['path', 'name', 'key', 'slot']);
  return {
    ...value,
    expr: port.binds.add(constant, undefined, { ...port.context, at: expr.at }, use),
  };
}

/** Beside a column of an unknown type, text that looks like a date may have to be read as one. */
export function guessIfDate(port: Port, values: readonly Value[]): void {
  const isOpen = values.some(
    ({ kind, origin, isParameter }) => kind === 'unknown' && !origin && !isParameter,
  );
  if (isOpen && values.some(({ spells }) => spells === 'date')) port.guess();
}

/** Converts alternatives, such as the results of a CASE, to the kind of the first that has one. */
export function unify(port: Port, values: readonly Value[]): { kind: Kind; values: Value[] } {
  const typed = values.filter(({ kind }) => kind !== 'null');
  const known = typed.filter(({ kind }) => kind !== 'unknown');
  let kind = (known[0] ?? typed[0])?.kind ?? 'null';
  // Text beside a column of an unknown type may be a value of that type.
  const isOpen = typed.find((each) => each.kind === 'unknown' && !each.isParameter);
  if (kind === 'text' && isOpen && isOpen === typed[0] && !hasTextType(isOpen)) {
    guessIfDate(port, values);
    return { kind: 'unknown', values: values.map((each) => untyped(port, each, isOpen)) };
  }
  if (typed.some(({ ifDate }) => ifDate) && known.some(isDate)) kind = 'date';
  const converted = values.map((each) =>
    each.isParameter && kind === 'unknown' ? asText(port, each) : asKind(port, each, kind),
  );
  // If all the alternatives are placeholders with no values, they were cast to text above.
  if (kind === 'unknown' && typed.every(({ isParameter }) => isParameter)) kind = 'text';
  if (isNumber({ kind })) kind = widest(converted);
  if (converted.some((each) => each.kind === 'timestamp')) kind = 'timestamp';
  return { kind, values: converted };
}

/**
 * Notes that the SQL depends on the binds if all operands are placeholders, as in `:a < :b`, since
 * numbers and text sort differently.
 */
export function needKinds(port: Port, values: readonly Value[]): void {
  if (values.every(({ isParameter }) => isParameter)) {
    port.found.dependsOn = 'a bind, whose type decides an order';
  }
}
