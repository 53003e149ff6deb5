// Parses FROM: tables, inline views and joins.

import { call, group, plainName, sequence, text } from '../tree/build.js';
import { pathText } from '../tree/equal.js';
import { Holds, type Expr, type Name, type Relation, type Source } from '../tree/nodes.js';
import type { Cursor } from './cursor.js';
import { readExpression } from './expressions.js';
import { JOIN_WORDS, words } from './keywords.js';
import { readNestedQuery, readOpaque, readOpaquePart } from './opaque.js';

const HINT_WORDS = words('with use force ignore indexed not tablesample');

/** Reads a FROM list. `joiner` is the keyword before its first source, if that is to be kept. */
export function readSources(cursor: Cursor, joiner = ''): Source[] {
  const sources = [readSource(cursor, joiner)];
  for (;;) {
    const next = cursor.take(',') ? ',' : cursor.takeAll(JOIN_WORDS).join(' ');
    if (!next) return sources;
    sources.push(readSource(cursor, next));
    while (cursor.at('on') && atJoinCondition(cursor, next)) closeNestedJoin(cursor, sources);
  }
}

/** In `a JOIN b JOIN c ON x ON y`, the last ON belongs to the last join that has none yet. */
function closeNestedJoin(cursor: Cursor, sources: Source[]): void {
  const isOpen = ({ joiner, on, using }: Source): boolean =>
    /^(?!cross|natural).*join$/.test(joiner) && !on && !using;
  const start = sources.findLastIndex(isOpen);
  if (start < 0) cursor.fail('a join');
  const [first, ...rest] = sources.splice(start);
  const relation = { kind: 'joins', sources: [{ ...first!, joiner: '' }, ...rest] } as const;
  cursor.expect('on');
  sources.push({ joiner: first!.joiner, relation, on: readExpression(cursor) });
}

export function readSource(cursor: Cursor, joiner: string): Source {
  const prefix = cursor.at('lateral') || cursor.at('only') ? cursor.next().word : undefined;
  const table = { joiner, relation: readRelation(cursor), alias: readAlias(cursor) };
  const { relation, alias } = cursor.extension?.afterTable(cursor, table) ?? table;
  const columns = alias && atColumnList(cursor) ? cursor.names() : undefined;
  const suffix = readOpaque(cursor, () => atSourceEnd(cursor));
  const on =
    atJoinCondition(cursor, joiner) && cursor.take('on') ? readExpression(cursor) : undefined;
  const using = joiner && cursor.at('(', 1) && cursor.take('using') ? cursor.names() : undefined;
  return { joiner, prefix, relation, alias, columns, suffix, on, using };
}

function readRelation(cursor: Cursor): Relation {
  if (cursor.atSubquery()) {
    return { kind: 'view', query: readNestedQuery(cursor) };
  }
  if (cursor.at('(')) {
    return { kind: 'joins', sources: cursor.inParentheses(() => readSources(cursor)) };
  }
  if (cursor.peek().type === 'variable') return { kind: 'other', expr: readOpaquePart(cursor) };
  if (cursor.at('where') || cursor.at('select')) cursor.fail('a table');
  const path = cursor.take('rows', 'from') ? [plainName('rows from')] : cursor.path();
  const name = { ...text(pathText(path)), at: path[0]!.at };
  if (cursor.at('partition') && cursor.at('(', 1)) {
    return { kind: 'other', expr: sequence([name, readOpaquePart(cursor)]) };
  }
  if (!cursor.at('(')) return { kind: 'table', path };
  const parts: Expr[] = [call(name, Holds.nothing, [readArguments(cursor)])];
  if (cursor.take('with', 'ordinality')) parts.push(text('with ordinality'));
  return { kind: 'other', expr: sequence(parts) };
}

function readArguments(cursor: Cursor): Expr {
  if (cursor.atOwnSubquery() || cursor.at(')', 1)) return readOpaquePart(cursor);
  return group(cursor.listInParentheses(() => readExpression(cursor, 'argument')));
}

export function readAlias(cursor: Cursor): Name | undefined {
  if (cursor.take('as')) return cursor.name();
  const isAlias = cursor.atName() && !cursor.atClause() && !cursor.atAny(HINT_WORDS);
  return isAlias ? cursor.name() : undefined;
}

/** A list of bare names, and not one of typed columns or SQL Server's `(NOLOCK)`. */
function atColumnList(cursor: Cursor): boolean {
  if (!cursor.at('(') || cursor.at('nolock', 1)) return false;
  let ahead = 1;
  while (cursor.atName(ahead) && cursor.at(',', ahead + 1)) ahead += 2;
  return cursor.atName(ahead) && cursor.at(')', ahead + 1);
}

function atSourceEnd(cursor: Cursor): boolean {
  // MySQL's `FORCE INDEX FOR ORDER BY (...)` is made of clause words.
  const afterIndex = (ahead: number): boolean =>
    cursor.at('for', ahead) && (cursor.at('index', ahead - 1) || cursor.at('key', ahead - 1));
  return cursor.at(',') || (cursor.atClause() && !afterIndex(0) && !afterIndex(-1));
}

/** ON also opens the conflict clause of an INSERT ... SELECT. */
function atJoinCondition(cursor: Cursor, joiner: string): boolean {
  return joiner !== '' && !cursor.at('conflict', 1) && !cursor.at('duplicate', 1);
}
