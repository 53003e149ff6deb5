// What the porter needs of an engine. Each engine implements it in `engines/<name>/porting.ts`.

import { term, text } from '../tree/build.js';
import type { Expr } from '../tree/nodes.js';
import type { Port, Setting } from './port.js';
import type { Schema } from './schema.js';
import { callOf, quoted, sql, type Operand } from './values/template.js';
import type { Address, DateRange, Kind, Value } from './values/value.js';

export type DatePart =
  'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'microsecond' | 'weekday' | 'dayOfYear';
export type DateCode = 'YYYY' | 'MM' | 'DD' | 'HH24' | 'MI' | 'SS';
export type Side = 'leading' | 'trailing';

/** Text with a date whose fields are all digits, each at its full width. */
export interface PlainDate {
  readonly text: Value;
  /** A letter for each digit, as in `DD/MM/YYYY hh:mm:ss`. */
  readonly shape: string;
  /** The same fields as `YYYY-MM-DD`, with any time. */
  readonly iso: Expr;
  readonly day: Expr;
}

/** How many digits a number may have before the point, and how many it is given after it. */
export interface FixedLayout {
  readonly units: number;
  readonly decimals: number;
  readonly isGrouped: boolean;
}

/** The arguments of a REGEXP_ function. `start` and `occurrence` both count from 1. */
export interface Search {
  readonly subject: Value;
  readonly pattern: Value;
  readonly start: Value;
  readonly occurrence: Value;
}

export interface Regexps {
  /** `(?...)` that sets the options, given Oracle's `i`, `m` and `x`. */
  options(flags: string): string;
  /** The engine cannot find a later occurrence once the pattern has matched empty text. */
  readonly needsProgress?: boolean;
  /** A pattern's first quantifier makes all of it lazy or greedy. */
  readonly hasOneGreed?: boolean;
  matches(subject: Value, pattern: Value): Expr;
  /** The match, or with a `group` above zero, that part of it. */
  find(port: Port, search: Search, group: number): Expr;
  /** Where the match starts, or with a `group` above zero that part of it. It is 0 if there is none. */
  locate(port: Port, search: Search, group: number): Expr;
  /** Replaces every match where the occurrence is 0. */
  replace(port: Port, search: Search, replacement: Value): Expr;
  count(port: Port, search: Search): Expr;
}

/**
 * The primitives that Oracle's functions are written in, as one engine spells them. Unless it says
 * otherwise, each gives NULL for a NULL, and may give empty text.
 */
export interface PortingEngine {
  /** A row's address changes when it is updated, so ROWID is to be the table's key where it has one. */
  readonly prefersKeyAsRowid?: boolean;
  // Values.
  /** A string literal. */
  string(content: string): string;
  /** The type that a bind must be cast to. */
  bindType(kind: Kind, isLong: boolean): string | undefined;
  /** A bare NULL or placeholder takes any type, wherever it stands. */
  readonly infersTypes: boolean;
  /** Gives a column of a recursive CTE a type that holds whatever its later rows have. */
  widened(value: Value): Expr;
  /** Writes a number or a date as text, so that no driver can round it or shift its time zone. */
  asTextForDriver(value: Value): Expr;
  /** A source of one row that holds the value, and the expression that reads the value from it. */
  oneRow(value: Value, alias: string): { source: Expr; read: Expr };
  /** No subquery may stand in a key of GROUP BY or in the argument of an aggregate. */
  readonly groupsNoSubquery?: boolean;
  /** A scalar subquery with several rows gives the first, and no error. */
  readonly takesFirstRow?: boolean;
  /** A source of the numbers 1 to `count`, in its column `_place`. */
  readonly series?: (count: Operand, alias: Expr) => Expr;
  /**
   * An integer whose evaluation is an error that shows the message, unless `cause` is NULL. Beside
   * an aggregate or a window, MariaDB evaluates it even in a branch of CASE that is not taken, so
   * put such a test inside `cause`.
   */
  fail(message: string, cause: Operand): Expr;
  greatest(name: 'greatest' | 'least', args: readonly Operand[], port: Port): Expr;
  /** The engine's `greatest` ignores a NULL argument, where Oracle's gives NULL. */
  readonly greatestSkipsNull: boolean;

  // Text.
  /** Given if the engine does not already compare computed text by character code. */
  readonly collation?: {
    binary(text: Operand): Expr;
    /** The engine's own collations tell all different texts apart, and differ only in their order. */
    readonly affectsOnlyOrder?: boolean;
    /** Takes `binary` off a result, where it would change what later functions do. */
    readonly reset?: (text: Operand) => Expr;
  };
  /** Replaces `nullif(text, '')` on an engine where `''` also equals a run of blanks. */
  readonly nullIfEmpty?: (port: Port, text: Value) => Expr;
  concat(parts: readonly Operand[]): Expr;
  /** Like `concat`, but treats a NULL part as empty text. */
  concatAll(parts: readonly Value[]): Expr;
  length(text: Operand): Expr;
  byteLength(textOrBytes: Value): Expr;
  /** Of text or of bytes. `start` is at least 1, and `count` at least 0. */
  substring(text: Operand, start: Operand, count?: Operand): Expr;
  /** The position of the first case-sensitive match of `part`, or 0. */
  find(text: Operand, part: Operand): Expr;
  repeat(text: Operand, count: Operand): Expr;
  trim(port: Port, side: Side, text: Value, characters: Value): Expr;
  /** The UTF-8 bytes of the first character, as one number. */
  code(port: Port, text: Value): Expr;
  /** The character with an ASCII code. */
  character(code: Operand): Expr;
  /** The engine's own UPPER and LOWER leave all but ASCII alone. */
  readonly casesOnlyAscii?: boolean;
  /** The aggregate that joins text. `order` is empty, or an ORDER BY clause. */
  joinAll(text: Expr, separator: Value, order: readonly Expr[]): readonly [string, Expr];
  /** LIKE ignores case whatever the collation, so GLOB is used. */
  readonly matchesByGlob?: boolean;
  readonly regexps?: Regexps;

  // Bytes.
  /** The hexadecimal digits, in upper case. */
  toHex(bytes: Operand): Expr;
  fromHex(digits: Operand): Expr;

  // Numbers.
  /** Writes a number as Oracle does, with no leading or trailing zeros. Text stays as it is. */
  toText(port: Port, value: Value): Expr;
  /**
   * Rounds a number and writes it as `-1,234.50` or `0.50`. An engine that has `half` is given no
   * negative number. The number may be used many times. Gives undefined if the engine has no quick way.
   */
  readonly toFixed?: (number: Value, layout: FixedLayout) => Expr | undefined;
  /** Fails on text that is no number. */
  toNumber(port: Port, text: Value): Expr;
  /** Whether `toNumber` takes the text. */
  isNumeric(text: Operand): Expr;
  /** A number with no fraction, as the type that functions take for a count. */
  toInteger(number: Operand): Expr;
  /** Rounds half away from zero, or truncates. */
  round(port: Port, how: 'round' | 'trunc', number: Value, digits: Value): Expr;
  /** Wraps a call of CEIL or FLOOR, where those work in floats. */
  readonly toWhole?: (port: Port, number: Value, toward: (number: Operand) => Expr) => Expr;
  /** The least fraction that `round` takes upwards, where that is not exactly a half. */
  readonly half?: number;
  /** Dividing by zero gives NULL, and no error. */
  readonly dividesByZero?: boolean;
  /** A run of `*` and `/`, where the plain one would keep too few decimals. */
  readonly quotient?: (operands: readonly Value[], operators: readonly string[]) => Expr;
  /** Has the sign of the dividend. */
  remainder(dividend: Value, divisor: Value, port: Port): Expr;
  /** The type that a sum or a product of integers needs, if theirs could overflow. */
  readonly wideInteger?: string;
  /** From 0 up to 1. */
  random(): Expr;
  /** 32 hexadecimal digits. */
  uniqueId(): Expr;
  /** The functions that have another name here. */
  readonly renamed?: Readonly<Record<string, string>>;
  /** The engine truncates a number that it stores in an integer column, where Oracle rounds. */
  readonly truncatesOnStore?: boolean;
  /** The engine stores a number unrounded, whatever scale the column declares. */
  readonly ignoresScale?: boolean;
  /** Given if fractions are binary floats: rounds one to its reliable digits, so that 0.1 + 0.2 is stored as 0.3. */
  readonly withinDigits?: (number: Value) => Expr;

  // Dates.
  now(kind: 'date' | 'timestamp'): Expr;
  readonly dateCodes: Readonly<Record<DateCode, string>>;
  /** `pattern` is made of `dateCodes`, digits and punctuation. */
  formatDate(date: Value, pattern: string): Expr;
  /** Reads `YYYY-MM-DD HH:MM:SS`, with any fraction. */
  parseDate(text: Operand): Expr;
  /**
   * Reads the usual text quickly. Where `test` holds, `date` is the right date, or else NULL or an
   * error if there is no such day.
   */
  readonly parsePlainDate?: (given: PlainDate) => { test: Expr; date: Expr };
  /** A whole number. The weekday is 0 on Sunday. */
  datePart(part: DatePart, date: Value): Expr;
  /** Truncates a date, more quickly than by writing its first fields as text and reading them again. */
  readonly startOf?: (unit: 'year' | 'month' | 'day', date: Value) => Expr;
  /** The last day of the month that is so many on, at the same time of day. `date` may be used many times. */
  readonly monthEnd?: (date: Value, months: Operand) => Expr;
  /** Adds to a date. January 31 plus a month may give the end of February, or a day in March. */
  addToDate(date: Value, amount: Value, unit: 'second' | 'day' | 'month'): Expr;
  secondsBetween(later: Value, earlier: Value): Expr;
  /** Given if the engine has no date type, so that a column may hold dates in several forms. */
  readonly storedDates?: {
    /** The one form in which dates are compared and sorted. `stored` is used many times. */
    canonical(stored: Value): Expr;
    /**
     * Conditions on the bare column, to be joined by OR, that its index can serve. They pass every
     * date in the range, and may pass others.
     */
    around(range: DateRange): Expr[];
    /**
     * Like `around`, for the first rows of a sort with NULLs last. Among the rows that pass a test,
     * `lastNeeded` selects the column of the last one that is needed, or NULL if they are too few.
     */
    upTo(stored: Expr, isDescending: boolean, lastNeeded: (test: Expr) => Expr): Expr[];
  };

  // Statements.
  /** How NULL is made to sort as the largest value. */
  readonly nullOrder: 'largest' | 'clause' | 'flag' | 'case';
  /** How a computed key of GROUP BY can be used in the clauses after it. */
  readonly readsGroupKeys: 'freely' | 'as written' | 'as aggregates';
  readonly has: ReadonlySet<Feature>;
  /** The words that drop a temporary table. Without them, no write is ported as several statements. */
  readonly dropTemporary?: string;
  /** The text before a statement that changes these settings for it alone. */
  readonly prefix?: (settings: ReadonlySet<Setting>) => string;
  /** The optimizer hint that does the same. */
  readonly hint?: (settings: ReadonlySet<Setting>) => string;
  /** The ROWID of a table's row, where the engine has row addresses. */
  readonly rowAddress?: (
    port: Port,
    column: (name: string) => Expr,
  ) => Value & { address: Address };
  /** The `sequence` for a statement, where a database may hold the engine's own sequences or those of our table. */
  readonly sequenceFor?: (schema: Schema, named: readonly string[]) => PortingEngine['sequence'];
  readonly viewsAreReadOnly?: boolean;
  /** A source of the rows of a JSON array of arrays, and each row's first `count` entries as text. */
  readonly jsonRows?: (json: Expr, count: number, alias: Expr) => { source: Expr; fields: Expr[] };
  /** Where this is missing but DDL is ported, the sequences are rows of a table of ours. */
  readonly sequence?: (name: string, which: 'nextval' | 'currval') => Expr | undefined;
}

export type Feature =
  | 'LPAD'
  | 'SUBSTR from the end'
  | 'TRANSLATE'
  | 'INITCAP'
  | 'REVERSE'
  | 'WITHIN GROUP'
  | 'any separator'
  | 'DISTINCT with a separator'
  | 'one draw a row'
  | 'joined columns first'
  | 'ANY and ALL'
  | 'FULL JOIN'
  | 'LATERAL'
  | 'APPLY'
  | 'rows under IN'
  | 'unsorted windows'
  | 'GROUPING SETS'
  | 'WITH TIES'
  | 'PERCENT'
  | 'MERGE'
  | 'SET to DEFAULT'
  | 'INSERT of many rows'
  | 'ON CONFLICT'
  | 'SET of a list'
  | 'SET reads old values'
  | 'RETURNING'
  | 'UPDATE RETURNING'
  | 'OUTPUT'
  | 'FOR UPDATE'
  | 'FOR UPDATE OF'
  | 'FOR UPDATE WAIT'
  | 'locks in CREATE TABLE'
  | 'NTH_VALUE by a column'
  | 'PERCENTILE_DISC'
  | 'STDDEV_SAMP'
  | 'arrays'
  | 'Booleans'
  | 'sorted recursion'
  | 'windows in recursion';

export function standardString(content: string): string {
  return `'${content.replaceAll("'", "''")}'`;
}

/** A `substring` for an engine that has SUBSTR. */
export const substr: PortingEngine['substring'] = (string, start, count) =>
  callOf('substr', [string, start, ...(count === undefined ? [] : [count])]);

/** A `trim` for an engine whose LTRIM and RTRIM take a set of characters. */
export const trimSet: PortingEngine['trim'] = (_, side, string, characters) =>
  callOf(side === 'leading' ? 'ltrim' : 'rtrim', [string, characters]);

/** A `oneRow` for an engine whose inline view can read the outer row. */
export function oneRowInView(
  value: Value,
  alias: string,
  ending = '',
): { source: Expr; read: Expr } {
  const item = text(`as _value${ending}`);
  return {
    source: sql`(select ${value} ${item}) as ${text(alias)}`,
    read: term([text(`${alias}._value`)]),
  };
}

/** Turns `0.5` into `.5`. A `~` marks the start of the text, so that `10.5` does not match. */
export function withoutLeadingZero(engine: Pick<PortingEngine, 'concat'>, digits: Expr): Expr {
  const marked = engine.concat([quoted('~'), digits]);
  return sql`replace(replace(replace(${marked}, '~0.', '.'), '~-0.', '-.'), '~', '')`;
}

/** A regular expression for the text that Oracle converts to a number. It has no `?`, for the drivers. */
export const NUMERIC_TEXT =
  '^ *[-+]{0,1}([0-9]+[.]{0,1}[0-9]*|[.][0-9]+)([eE][-+]{0,1}[0-9]{1,3}){0,1} *$';
