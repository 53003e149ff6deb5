// The text of a cursor, format 1.
// Users store cursors, so any change to what this file writes needs a new version:
//
//     version, ties, each value after a `_`, checksum of the sort and of all before it
//
// In a value, letters and digits stand for themselves. A `-` is followed by a capital for one of
// SIGNS, by `x` and two hex digits or `u` and four for any other character, or by `n` for NULL.

import type { Dialect } from '../../dialect.js';
import { describeValue, RownumError } from '../../errors.js';
import { printExpr } from '../../print/expressions.js';
import { Printer } from '../../print/printer.js';
import { column } from '../../tree/build.js';
import { Holds, type Bind } from '../../tree/nodes.js';
import { mapLeaves } from '../../tree/walk.js';
import type { ResolvedKey } from '../shared/sort.js';
import type { Tie, KeyTexts } from './ties.js';

/** A row's place in a sort, and whether it ties with the row on each side. */
export interface Position {
  readonly values: KeyTexts;
  readonly before: Tie;
  readonly after: Tie;
}

const VERSION = '1';
const TIES: readonly Tie[] = ['no', 'maybe', 'yes'];
const SIGNS = ' -:.+_,@/';
const FORMAT = /^1[0-8](?:_(?:-n|(?:[A-Za-z\d]|-[A-I]|-x[\da-f]{2}|-u[\da-f]{4})*))+$/;
const CHECKSUM_LENGTH = 6;
const MAX_LENGTH = 16_384;

/** The FNV-1a hash. It detects a damaged cursor, but not a forged one. */
function hash(text: string, start = 0x811c9dc5): number {
  let state = start;
  for (let index = 0; index < text.length; index++) {
    state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  }
  return state >>> 0;
}

function checksum(text: string, sort: number): string {
  // V8 holds 30 bits as a small integer, which converts to text several times faster.
  return (hash(text, sort) >>> 2).toString(32).padStart(CHECKSUM_LENGTH, '0');
}

/**
 * A hash of the sort's keys and their bound values, which ties a cursor to its sort. Quotes, letter
 * case and spaces do not count, so both builders give the same hash.
 */
export function fingerprintOf(
  keys: readonly ResolvedKey[],
  dialect: Dialect,
): (bindings: readonly unknown[]) => number {
  const slots: number[] = [];
  const bind = ({ slot }: Bind): string => (slots.push(slot as number), '?');
  const spelling = new Printer(dialect, bind, () => 'rownum');
  const described = keys.map(({ origin: { value, table }, direction }) => {
    const qualified = mapLeaves(value, Holds.column, (leaf) =>
      leaf.kind === 'column' ? column(leaf.path.at(-1) ?? table, leaf.name) : leaf,
    );
    return printExpr(qualified, spelling) + direction.replace('asc', '');
  });
  const fixed = hash(
    described
      .join()
      .replace(/'[^']*'|[^']+/g, (piece) =>
        piece[0] === "'" ? piece : piece.toLowerCase().replace(/[\s"`[\]]/g, ''),
      ),
  );
  const show = (value: unknown): string =>
    typeof value === 'object'
      ? JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? `${each}` : each))
      : String(value);
  return (bindings) =>
    slots.reduce((state, slot) => hash(`,${show(bindings[slot])}`, state), fixed);
}

function escapeSign(sign: string): string {
  if (SIGNS.includes(sign)) return `-${String.fromCharCode(65 + SIGNS.indexOf(sign))}`;
  const hex = sign.charCodeAt(0).toString(16);
  return hex.length > 2 ? `-u${hex.padStart(4, '0')}` : `-x${hex.padStart(2, '0')}`;
}

function unescapeSign(code: string): string {
  return code.length === 2
    ? SIGNS[code.charCodeAt(1) - 65]!
    : String.fromCharCode(parseInt(code.slice(2), 16));
}

export function writeCursor({ values, before, after }: Position, sort: number): string {
  let text = VERSION + (TIES.indexOf(before) * 3 + TIES.indexOf(after));
  for (const value of values) text += `_${value?.replace(/[^A-Za-z\d]/g, escapeSign) ?? '-n'}`;
  if (text.length + CHECKSUM_LENGTH <= MAX_LENGTH) return text + checksum(text, sort);
  const message = `A row's sort keys do not fit in a cursor of ${MAX_LENGTH} characters. Sort by shorter values, such as the start of a text and then a unique column.`;
  throw new RownumError('UNSUPPORTED_SHAPE', message);
}

export function invalidCursor(cause: string): RownumError {
  return new RownumError(
    'INVALID_CURSOR',
    `The cursor ${cause}. Pass one from a page of this query as it came, or none for the first page.`,
  );
}

export function readCursor(cursor: unknown, sort: number, keyCount: number): Position {
  if (typeof cursor !== 'string') {
    throw invalidCursor(`must be a string, and is ${describeValue(cursor)}`);
  }
  if (cursor.length > MAX_LENGTH) throw invalidCursor(`has more than ${MAX_LENGTH} characters`);
  const text = cursor.slice(0, -CHECKSUM_LENGTH);
  if (!FORMAT.test(text)) throw invalidCursor('is malformed');
  const written = text.slice(3).split('_');
  if (written.length !== keyCount || !cursor.endsWith(checksum(text, sort))) {
    throw invalidCursor('is damaged, or was made for another sort');
  }
  const ties = Number(text[1]);
  return {
    values: written.map((value) =>
      value === '-n' ? null : value.replace(/-(?:x..|u....|.)/g, unescapeSign),
    ),
    before: TIES[Math.floor(ties / 3)]!,
    after: TIES[ties % 3]!,
  };
}
