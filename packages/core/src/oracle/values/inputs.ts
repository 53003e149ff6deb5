// Matches a call's bind values to the placeholders, and works out their types.

import { describeValue, Refusal } from '../../errors.js';
import type { Token } from '../../read/tokens.js';
import { kindOfNumber, localText, OracleChar, OracleDate, spelledBy, toNumber } from './scalars.js';
import type { Kind, Scalar, Value } from './value.js';

export type Given = readonly unknown[] | Readonly<Record<string, unknown>>;

/** The facts about a bind that the ported SQL may depend on, and so is cached by. */
export interface InputType {
  readonly kind: Kind;
  /** For text: the kind of number that it holds, if it holds one. */
  readonly digits?: Kind;
  readonly spells?: Value['spells'];
  /** The number has more than 32 bits. */
  readonly isLong: boolean;
  readonly isBoolean?: boolean;
  readonly isChar?: boolean;
  readonly isMidnight?: boolean;
  /** The type also stands for NULL. Only `CommonTypes` sets this. */
  readonly mayBeNull?: boolean;
}

/** The values of one call, one for each placeholder. */
export interface Inputs {
  readonly scalars: readonly Scalar[];
  readonly types: readonly InputType[];
  /** For each placeholder, the first one that is sure to have its value. */
  readonly firsts: readonly number[];
}

/** What a placeholder's text tells, which is the same for every call. */
interface Spelling {
  readonly name: string;
  /** The last placeholder before it that has its name. */
  readonly earlier: number | undefined;
}

const spellings = new WeakMap<readonly Token[], readonly Spelling[]>();

function spellingsOf(placeholders: readonly Token[]): readonly Spelling[] {
  return spellings.getOrInsertComputed(placeholders, () => {
    const last = new Map<string, number>();
    return placeholders.map(({ text }, slot) => {
      const earlier = text === '?' ? undefined : last.get(text.toLowerCase());
      last.set(text.toLowerCase(), slot);
      return { name: text.slice(1).trimStart(), earlier };
    });
  });
}

/** Where each placeholder's value is: an array is read in order, an object by name in any case. */
export function placesIn(given: Given, placeholders: readonly Token[]): (number | string)[] {
  if (Array.isArray(given)) return placeholders.map((_, index) => index);
  let keys: Map<string, string> | undefined;
  return spellingsOf(placeholders).map(({ name }) => {
    if (Object.hasOwn(given, name)) return name;
    keys ??= new Map(Object.keys(given).map((key) => [key.replace(/^:/, '').toLowerCase(), key]));
    return keys.get(name.toLowerCase()) ?? name;
  });
}

export function valuesIn(
  given: Given,
  placeholders: readonly Token[],
  into: readonly number[],
): unknown[] {
  if (Array.isArray(given) && given.length > placeholders.length) {
    const message = `There are ${given.length} binds for ${placeholders.length} placeholders. Remove the extra values.`;
    throw new Refusal('BIND_MISMATCH', message, 0);
  }
  return placesIn(given, placeholders).map((place, slot) => {
    if (into.includes(slot)) return null;
    if (Object.hasOwn(given, place)) return (given as Record<string, unknown>)[place] ?? null;
    const { text, at } = placeholders[slot]!;
    const cure = Array.isArray(given)
      ? 'An array needs a value for each placeholder, in order of appearance'
      : `Pass an object with "${place}", or an array`;
    throw new Refusal('MISSING_BIND', `The placeholder ${text} has no value. ${cure}.`, at);
  });
}

export function readInputs(
  given: Given,
  placeholders: readonly Token[],
  into: readonly number[],
): Inputs {
  const values = valuesIn(given, placeholders, into);
  const scalars = values.map((value, slot) => toScalar(value, placeholders[slot]!));
  const types = values.map((value, slot) => typeOf(value, scalars[slot]!));
  // One name must stay one bind, or GROUP BY would no longer match the select list.
  const firsts: number[] = [];
  spellingsOf(placeholders).forEach(({ earlier }, slot) => {
    firsts.push(
      earlier !== undefined && values[earlier] === values[slot] ? firsts[earlier]! : slot,
    );
  });
  return { scalars, types, firsts };
}

const KINDS = ['null', 'integer', 'decimal', 'float', 'text', 'bytes', 'date', 'timestamp'];

/** A small number that is the same for two types only if they are equal. */
function codeOf(type: InputType): number {
  const { kind, digits = 'null', spells, isLong, isBoolean, isMidnight, mayBeNull } = type;
  const flags = (isLong ? 1 : 0) | (isBoolean ? 2 : 0) | (isMidnight ? 4 : 0) | (mayBeNull ? 8 : 0);
  const spelled = spells === 'uuid' ? 1 : spells === 'date' ? 2 : 0;
  return (
    KINDS.indexOf(kind) |
    (KINDS.indexOf(digits) << 3) |
    (spelled << 5) |
    (flags << 7) |
    (type.isChar ? 1 << 11 : 0)
  );
}

/** A cache key, equal for two calls if their `types` and `firsts` are. */
export function signatureOf({ types, firsts }: Inputs): string {
  let signature = '';
  for (let slot = 0; slot < types.length; slot++) {
    signature += firsts[slot] === slot ? String.fromCharCode(codeOf(types[slot]!)) : '\uffff';
  }
  return signature;
}

function toScalar(value: unknown, { text, at }: Token): Scalar {
  if (value === null || value === '') return null;
  if (typeof value === 'string') return value;
  if (value instanceof OracleChar) return value.text || null;
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Uint8Array) return value.length > 0 ? value : null;
  if (typeof value === 'bigint' || Number.isFinite(value)) return toNumber(value)!;
  const year = value instanceof Date ? value.getFullYear() : NaN;
  if (year >= 1 && year <= 9999) return localText(value as Date);
  const message = `The value of ${text} is ${describeValue(value)}. Pass a string, a finite number, a Date in the years 1 to 9999, a Buffer or null.`;
  throw new Refusal('INVALID_VALUE', message, at);
}

function typeOf(value: unknown, scalar: Scalar): InputType {
  if (scalar === null) return { kind: 'null', isLong: false };
  if (value instanceof OracleChar) return { ...typeOf(value.text, scalar), isChar: true };
  if (value instanceof Date) {
    const isMidnight = String(scalar).endsWith(' 00:00:00');
    return { kind: value instanceof OracleDate ? 'date' : 'timestamp', isLong: false, isMidnight };
  }
  if (typeof value === 'boolean') return { kind: 'integer', isLong: false, isBoolean: true };
  if (scalar instanceof Uint8Array) return { kind: 'bytes', isLong: false };
  const number = toNumber(scalar);
  const digits = number === undefined ? undefined : kindOfNumber(number);
  const isLong = Math.abs(Number(number)) >= 2 ** 31;
  return typeof value === 'string'
    ? { kind: 'text', digits, spells: spelledBy(value), isLong }
    : { kind: digits!, isLong };
}
