// Reads the syntax that lowering need not understand. It is kept as opaque text, except for its
// binds, subqueries and ROWNUM.

import { call, group, rownum, sequence, subquery, text } from '../tree/build.js';
import { Holds, type Expr, type Query, type SubqueryRole } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { MARKER_WORD } from './pseudocolumn.js';
import { endOf } from './tokens.js';

function readSubquery(cursor: Cursor): Expr {
  const before = cursor.wordBeforeBrackets();
  let role: SubqueryRole = before === 'exists' ? 'exists' : 'scalar';
  if (['in', 'any', 'all', 'some'].includes(before)) role = 'rows';
  if (before === 'array') role = 'list';
  return subquery(role, readNestedQuery(cursor));
}

/** Reads a subquery, or a list in brackets. `readEntries` is called unless the list is empty. */
export function readBracketWith(cursor: Cursor, readEntries: () => Expr[]): Expr {
  if (cursor.atOwnSubquery()) return readSubquery(cursor);
  const square = cursor.next().word === '[';
  const entries = cursor.nested(() => (cursor.atCloser() ? [] : readEntries()));
  cursor.expect(square ? ']' : ')');
  return group(entries, square);
}

/** Reads a query in parentheses. If it cannot be parsed and has no ROWNUM, it is kept as text. */
export function readNestedQuery(cursor: Cursor): Query {
  const read = (): Query => cursor.inParentheses(() => cursor.statement());
  if (cursor.syntax.oracle) return read();
  const { at } = cursor.peek(1);
  return cursor.leniently(read, () => ({
    kind: 'command',
    at,
    parts: cursor.inParentheses(() => readAsWritten(cursor)),
  }));
}

/** Keeps the source text between the binds. Any word in it may be an outer column. */
function readAsWritten(cursor: Cursor): Expr[] {
  const parts: Expr[] = [];
  let start: number | undefined;
  const flush = (): void => {
    if (start === undefined) return;
    const name = { text: cursor.textSince(start), key: '' };
    parts.push({ kind: 'column', holds: Holds.column, path: [], name });
    start = undefined;
  };
  for (let depth = 0; depth > 0 || !cursor.at(')');) {
    depth += Number(cursor.at('(')) - Number(cursor.at(')'));
    if (cursor.slots.has(cursor.peek())) {
      flush();
      parts.push(readBind(cursor)!);
    } else {
      const { at } = cursor.next();
      start ??= at;
    }
  }
  flush();
  return parts;
}

export function readBind(cursor: Cursor): Expr | undefined {
  const slot = cursor.slots.get(cursor.peek());
  if (slot === undefined) return undefined;
  return { kind: 'bind', holds: Holds.nothing, slot, at: cursor.next().at };
}

const BESIDE_VALUES = /^(?:[-+*/%]|[<>]=?|<>|!=|\|\|)$/;

/**
 * Whether `rownum` in opaque text is the pseudocolumn. It is so beside an operator or among VALUES,
 * unless the statement has listed it as a column.
 */
function atRownum(cursor: Cursor): boolean {
  if (!cursor.at('rownum') || cursor.at('.', -1) || cursor.at('.', 1)) {
    return cursor.at(MARKER_WORD);
  }
  if (!cursor.hasOpaqueValues) return false;
  const [before, after] = [cursor.peek(-1).word, cursor.peek(1).word];
  const isValue = before === '=' || BESIDE_VALUES.test(before) || BESIDE_VALUES.test(after);
  cursor.hasOpaqueValues = isValue || cursor.isPastValues;
  return cursor.hasOpaqueValues;
}

/** One token or bracket of syntax that needs no understanding, but for its binds and subqueries. */
export function readOpaquePart(cursor: Cursor): Expr {
  if (cursor.at('(') || cursor.at('[')) {
    return readBracketWith(cursor, () => [sequence(readOpaqueParts(cursor, () => false))]);
  }
  if (atRownum(cursor)) return rownum(cursor.next().at);
  const part = readBind(cursor);
  if (part) return part;
  const token = cursor.peek();
  cursor.isPastValues ||= token.word === 'values';
  const written = text(cursor.operator());
  // MySQL does not take `count (*)` for `count(*)`.
  const isCall = cursor.at('(') && cursor.peek().at === endOf(token);
  return isCall && token.type === 'word' && !cursor.atOwnSubquery()
    ? call(written, Holds.nothing, [readOpaquePart(cursor)])
    : written;
}

export function readOpaqueParts(cursor: Cursor, stop: () => boolean): Expr[] {
  const parts: Expr[] = [];
  while (!cursor.atCloser() && !stop()) parts.push(readOpaquePart(cursor));
  return parts;
}

export function readOpaque(cursor: Cursor, stop: () => boolean): Expr | undefined {
  const parts = readOpaqueParts(cursor, stop);
  return parts.length > 0 ? sequence(parts) : undefined;
}
