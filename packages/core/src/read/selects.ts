// Parses SELECT and the set operations.

import { group, select, selectAll, sequence, text } from '../tree/build.js';
import type { Branch, Expr, Hierarchy, Item, Query, Select, With } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { readEnding, readSortKeys, readTop } from './endings.js';
import { readExpression, readWindow } from './expressions.js';
import { SET_OPERATORS, words } from './keywords.js';
import { readNestedQuery, readOpaque, readOpaquePart, readOpaqueParts } from './opaque.js';
import { readSources } from './sources.js';

const SELECT_OPTIONS = words(`
  all high_priority straight_join sql_small_result sql_big_result sql_buffer_result sql_cache
  sql_no_cache sql_calc_found_rows`);
const QUANTIFIERS = words('all distinct');

/** Reads a SELECT, a VALUES list, or a set operation on them. */
export function readQuery(cursor: Cursor, defined: With | undefined): Query {
  const { at } = cursor.peek();
  const branches = [readBranch(cursor, '')];
  while (cursor.atAny(SET_OPERATORS)) {
    const operator = [
      cursor.next().word.replace('minus', 'except'),
      ...cursor.takeAll(QUANTIFIERS),
    ];
    branches.push(readBranch(cursor, operator.join(' ')));
  }
  const { query, parenthesised } = branches[0]!;
  if (branches.length === 1 && !parenthesised && query.kind === 'select') {
    const ending = readEnding(cursor, query.limit);
    return select(query.items, query.from, { ...query, ...ending, with: defined });
  }
  const ending = readEnding(cursor);
  if (branches.length > 1) return { kind: 'compound', at, with: defined, branches, ...ending };
  const { orderBy, limit, lock, tail } = ending;
  if (orderBy.length === 0 && !limit && !lock && !tail && !(defined && query.with)) {
    return defined ? { ...query, with: defined } : query;
  }
  const from = [{ joiner: '', relation: { kind: 'view', query } } as const];
  return selectAll(from, { ...ending, at, with: defined });
}

function readBranch(cursor: Cursor, operator: string): Branch {
  const parenthesised = cursor.at('(');
  const query = parenthesised ? readNestedQuery(cursor) : readBareBranch(cursor);
  return { operator, parenthesised, query };
}

/** Reads a branch that has no parentheses: a SELECT, `TABLE name` or a VALUES list. */
function readBareBranch(cursor: Cursor): Query {
  const { at } = cursor.peek();
  if (cursor.at('select')) return readSelect(cursor);
  if (cursor.take('table')) return selectAll(readSources(cursor), { at });
  if (!cursor.at('values')) cursor.fail('"SELECT"');
  return { kind: 'command', at, parts: readOpaqueParts(cursor, () => cursor.atClause()) };
}

/** Reads up to ORDER BY, which may belong to a set operation. */
function readSelect(cursor: Cursor): Select {
  const { at } = cursor.next();
  const hints: string[] = [];
  while (cursor.peek().type === 'hint') hints.push(cursor.next().text);
  const distinct = cursor.take('distinct') || cursor.take('distinctrow') || cursor.take('unique');
  const modifiers = readModifiers(cursor, distinct);
  const limit = readTop(cursor);
  const items = readItems(cursor);
  const into = cursor.take('into') ? readOpaque(cursor, () => cursor.atClause()) : undefined;
  const from = cursor.take('from') ? readSources(cursor) : [];
  const where = readClause(cursor, 'where');
  const hierarchy = cursor.syntax.oracle ? readHierarchy(cursor) : undefined;
  // Oracle takes HAVING before GROUP BY too.
  const having = readClause(cursor, 'having');
  return select(items, from, {
    at,
    hint: hints.join(' ') || undefined,
    distinct,
    modifiers,
    limit,
    into,
    where,
    hierarchy,
    groupBy: cursor.take('group', 'by') ? cursor.list(() => readExpression(cursor)) : [],
    having: having ?? readClause(cursor, 'having'),
    windows: cursor.take('window') ? readNamedWindows(cursor) : undefined,
  });
}

export function readClause(cursor: Cursor, ...opening: string[]): Expr | undefined {
  return cursor.take(...opening) ? readExpression(cursor) : undefined;
}

function readHierarchy(cursor: Cursor): Hierarchy | undefined {
  const startWith = readClause(cursor, 'start', 'with');
  if (!cursor.take('connect', 'by')) return startWith && cursor.fail('CONNECT BY');
  return {
    noCycle: cursor.take('nocycle'),
    connectBy: readExpression(cursor),
    startWith: startWith ?? readClause(cursor, 'start', 'with'),
    siblings: cursor.take('order', 'siblings', 'by') ? readSortKeys(cursor) : [],
  };
}

function readModifiers(cursor: Cursor, distinct: boolean): Expr | undefined {
  if (distinct && cursor.take('on')) {
    const keys = cursor.listInParentheses(() => readExpression(cursor));
    return sequence([text('on'), group(keys)]);
  }
  const options = cursor.takeAll(SELECT_OPTIONS);
  return options.length > 0 ? text(options.join(' ')) : undefined;
}

function readNamedWindows(cursor: Cursor): Expr {
  const parts: Expr[] = [];
  do {
    if (parts.length > 0) parts.push(text(','));
    parts.push(readOpaquePart(cursor));
    cursor.expect('as');
    if (!cursor.at('(')) cursor.fail('"("');
    parts.push(text('as'), readWindow(cursor));
  } while (cursor.take(','));
  return sequence(parts);
}

export function readItems(cursor: Cursor): Item[] {
  return cursor.list(() => {
    const { at } = cursor.peek();
    const expr = readExpression(cursor, 'item');
    const written = cursor.textSince(at);
    const isBareAlias = (cursor.atName() || cursor.peek().type === 'string') && !cursor.atClause();
    if (cursor.take('as') || isBareAlias) {
      cursor.aliases.add(cursor.peek());
      return { expr, alias: cursor.name() };
    }
    if (expr.kind === 'rownum') cursor.aliases.add(cursor.peek(-1));
    return expr.kind === 'column' || expr.kind === 'star' ? { expr } : { expr, written };
  });
}
