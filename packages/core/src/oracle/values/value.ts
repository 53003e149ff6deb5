// A `Value` is a typed expression: the target's SQL, with what Oracle knows of its result.

import { integer, term, text } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import type { ColumnSchema } from '../schema.js';
import { strictly } from './scalars.js';

/**
 * What Oracle would take an expression for. `seconds` and `months` are the two kinds of interval,
 * each carried as a number. `null` is a NULL that has no type.
 */
export type Kind =
  | 'integer'
  | 'decimal'
  | 'float'
  | 'text'
  | 'bytes'
  | 'date'
  | 'timestamp'
  | 'seconds'
  | 'months'
  | 'null'
  | 'unknown';

/** A date is `YYYY-MM-DD HH:MM:SS`, with any fraction. A number too long for JavaScript is text. */
export type Scalar = string | number | boolean | Uint8Array | null;

/** A value that is known before the statement runs. */
export interface Constant {
  /** The same for two constants only if they are always equal. */
  readonly key: string;
  /** The constant depends on no bind, so it is the same in every call. */
  readonly isLiteral: boolean;
  /** The constant is computed from other constants. */
  readonly isFolded?: boolean;
  of(inputs: readonly Scalar[]): Scalar;
}

/** An expression in the target's SQL, with what Oracle knows of it. */
export interface Value {
  readonly expr: Expr;
  readonly kind: Kind;
  readonly nullable: boolean;
  readonly constant?: Constant;
  /** For a date that the engine stores in several forms: the column, which its index is on. */
  readonly stored?: Expr;
  /** For a condition: the bounds that it puts on such columns. */
  readonly dateRanges?: readonly DateRange[];
  /** For a table's column, also when it is read through a view. */
  readonly origin?: Origin;
  /** For text that is a literal or a bind: what it seems to stand for. */
  readonly spells?: 'uuid' | 'date';
  /** For text: it is sure to be pairs of hexadecimal digits, as SYS_GUID() is. */
  readonly isHex?: boolean;
  /** For a text bind: the kind of number that it holds, if it holds one. */
  readonly digits?: Kind;
  /** For text: it is a CHAR, whose trailing blanks do not count beside another or a literal. */
  readonly isChar?: boolean;
  /** For a bind: its number has more than 32 bits. */
  readonly isLong?: boolean;
  /** For a date: it has no time of day, in any row or call that has these types of binds. */
  readonly isMidnight?: boolean;
  /** For an interval or a timestamp: the digits that its type has, which decide how it is written. */
  readonly precision?: Precision;
  /** The value is `NULLIF(x, 0)`, so a division by it needs no guard. */
  readonly isNeverZero?: boolean;
  /** For a number that comes from a NUMBER(p,s) with no division: the most decimals that it can have. */
  readonly scale?: number;
  /** A placeholder whose value is not given. It can be anything, empty text too. */
  readonly isParameter?: boolean;
  /** For a number that was only guessed to be one: the same, read as a date. */
  readonly ifDate?: () => Value;
  /** For a timestamp in another zone than the process's: the same time, on that zone's clock. */
  readonly wallClock?: Value;
  /** For a timestamp: it may be in another zone, whose clock is no longer known. */
  readonly hasLostZone?: boolean;
  /** For a ROWID: the table's own columns behind it. */
  readonly address?: Address;
}

/** The digits of an interval's days or years, and those of a second's fraction. */
export interface Precision {
  readonly leading: number;
  readonly fraction: number;
}

/** The precision of what Oracle's functions and operators give. */
export const FINEST: Precision = { leading: 9, fraction: 9 };

interface Origin {
  readonly table: string;
  readonly column: ColumnSchema;
  /** Oracle's DDL made the table, and it is no view. */
  readonly isStored?: boolean;
}

export interface DateRange {
  readonly stored: Expr;
  readonly from?: Value;
  readonly to?: Value;
  /** The date is in one of these. */
  readonly among?: readonly DateRange[];
}

export interface Address {
  /** Empty when the ROWID came through a view. */
  readonly columns: readonly Expr[];
  /** The values of those columns in the row that a ROWID names, if they can be told. */
  open(rowid: Value): readonly Expr[] | undefined;
}

export function valueOf(kind: Kind, expr: Expr, ...from: readonly Value[]): Value {
  return losingZone({ expr, kind, nullable: from.some(({ nullable }) => nullable) }, from);
}

/** Notes on a timestamp that it was computed from one with a zone, and has not kept the clock. */
export function losingZone(value: Value, from: readonly Value[]): Value {
  const isLost = value.kind === 'timestamp' && !value.wallClock && from.some(mayHaveZone);
  return isLost ? { ...value, hasLostZone: true } : value;
}

export function mayHaveZone({ wallClock, hasLostZone }: Value): boolean {
  return !!(wallClock ?? hasLostZone);
}

export function nullable(kind: Kind, expr: Expr): Value {
  return { expr, kind, nullable: true };
}

/** A condition as a value. Oracle has no kind for one. */
export function predicate(expr: Expr): Value {
  return nullable('unknown', expr);
}

export function literal(scalar: Scalar): Constant {
  return { key: JSON.stringify(scalar), isLiteral: true, of: () => scalar };
}

export const NULL: Value = {
  ...nullable('null', { kind: 'literal', holds: 0, type: 'null', text: 'null', at: 0 }),
  constant: literal(null),
};

/** The NULL of an expression whose kind is not known. Unlike the bare one, it is never taken for text. */
export const ANY_NULL: Value = { ...NULL };

/** The literal `''`, which is NULL, but is text where it gives a result its type. */
export const EMPTY_TEXT: Value = { ...NULL };

export function whole(number: number): Value {
  const expr =
    number < 0 ? { ...term([text(`(${number})`)]), means: integer(number) } : integer(number);
  return { expr, kind: 'integer', nullable: false, constant: literal(number) };
}

/** The value of a constant that depends on no bind, or else undefined. */
export function literalOf(value: Value | undefined): Scalar | undefined {
  return value?.constant?.isLiteral ? value.constant.of([]) : undefined;
}

export function isNull(value: Value): boolean {
  return value.kind === 'null' || value.constant?.key === 'null';
}

export function isNumber({ kind }: Pick<Value, 'kind'>): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float';
}

export function isDate({ kind }: Pick<Value, 'kind'>): boolean {
  return kind === 'date' || kind === 'timestamp';
}

export function isInterval({ kind }: Pick<Value, 'kind'>): boolean {
  return kind === 'seconds' || kind === 'months';
}

/** The kind that holds all these numbers. */
export function widest(numbers: readonly Pick<Value, 'kind'>[]): Kind {
  const has = (kind: Kind): boolean => numbers.some((each) => each.kind === kind);
  if (has('float')) return 'float';
  return has('decimal') || has('unknown') ? 'decimal' : 'integer';
}

/**
 * What has been worked out from the values of one call, by its key. Without it, a nest in which each
 * level is read twice would take exponential time.
 */
const foldedValues = new WeakMap<readonly Scalar[], Map<string, Scalar>>();

/** Constant folding: computes a result in JavaScript, if all its arguments are constants. */
export function folded(
  name: string,
  args: readonly Value[],
  compute: (...scalars: Scalar[]) => Scalar,
): Constant | undefined {
  const constants = args.flatMap(({ constant }) => constant ?? []);
  if (constants.length < args.length) return undefined;
  const key = `${name}(${constants.map((each) => each.key).join()})`;
  const isLiteral = constants.every((each) => each.isLiteral);
  const evaluate: Constant['of'] = (inputs) => compute(...constants.map((each) => each.of(inputs)));
  const remembered: Constant['of'] = (inputs) => {
    let known = foldedValues.get(inputs);
    if (!known) foldedValues.set(inputs, (known = new Map()));
    if (!known.has(key)) known.set(key, evaluate(inputs));
    return known.get(key)!;
  };
  const isNested = constants.some(({ isFolded }) => isFolded);
  return { key, isLiteral, isFolded: true, of: isNested ? remembered : evaluate };
}

/** Like `folded`, but any NULL argument gives NULL, and `compute` gets the others as text. */
export function foldedStrictly(
  name: string,
  args: readonly Value[],
  compute: (...scalars: string[]) => Scalar,
): Constant | undefined {
  return folded(name, args, strictly(compute));
}
