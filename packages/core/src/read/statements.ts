// The parser's entry: reads a script, and each statement's WITH and verb.

import type { Syntax } from '../dialect.js';
import { isText, subquery } from '../tree/build.js';
import type { Command, Cte, Expr, Query, Script, With } from '../tree/nodes.js';
import { Cursor } from './cursor.js';
import { refuseAliasAsString } from './double-quotes.js';
import { words } from './keywords.js';
import { MAX_CTES, tooDeep } from './limits.js';
import { readNestedQuery, readOpaque, readOpaquePart } from './opaque.js';
import type { Slots } from './placeholders.js';
import { readQuery } from './selects.js';
import { endOf, type Token } from './tokens.js';
import { readWrite } from './writes.js';

const STATEMENT_WORDS = words('select insert update delete merge replace values');
const MATERIALIZED_WORDS = words('not materialized');
const BLOCK_COMMENT = /^\s*(\/\*[^]*\*\/)\s*$/;

export function readScript(
  sql: string,
  tokens: readonly Token[],
  slots: Slots,
  syntax: Syntax,
): Script {
  const cursor = new Cursor(sql, tokens, slots, syntax, readStatement);
  const statements: Query[] = [];
  while (!cursor.done) {
    if (cursor.take(';')) continue;
    cursor.isPastValues = false;
    cursor.hasOpaqueValues = cursor.at('with') || cursor.atAny(STATEMENT_WORDS);
    statements.push(readStatement(cursor));
    if (!cursor.at(';')) cursor.fail('the end of the statement');
  }
  refuseAliasAsString(tokens, cursor.aliases);
  return {
    statements,
    before: BLOCK_COMMENT.exec(sql.slice(0, tokens[0]!.at))?.[1] ?? '',
    after: BLOCK_COMMENT.exec(sql.slice(endOf(tokens.at(-1)!)))?.[1] ?? '',
  };
}

export function readStatement(cursor: Cursor): Query {
  const defined = cursor.take('with') ? readWith(cursor) : undefined;
  if (cursor.at('update') || cursor.at('delete')) return readWrite(cursor, defined);
  return cursor.atQuery() ? readQuery(cursor, defined) : readCommand(cursor, defined);
}

function readWith(cursor: Cursor): With {
  const recursive = cursor.take('recursive');
  return { recursive, ctes: cursor.list(() => readCte(cursor)) };
}

function readCte(cursor: Cursor): Cte {
  if (++cursor.ctes > MAX_CTES) throw tooDeep(cursor.peek().at);
  const name = cursor.name();
  const columns = cursor.at('(') ? cursor.names() : undefined;
  cursor.expect('as');
  const modifier = cursor.takeAll(MATERIALIZED_WORDS).join(' ') || undefined;
  const query = readNestedQuery(cursor);
  const atEnd = (): boolean =>
    cursor.atAny(STATEMENT_WORDS) || (cursor.at(',') && atCte(cursor, 1));
  const suffix = cursor.at('search') || cursor.at('cycle') ? readOpaque(cursor, atEnd) : undefined;
  return { name, columns, modifier, query, suffix };
}

function atCte(cursor: Cursor, ahead: number): boolean {
  return cursor.atName(ahead) && (cursor.at('as', ahead + 1) || cursor.at('(', ahead + 1));
}

/** INSERT, CREATE VIEW, EXPLAIN and the rest: text, up to a query that they hold. */
function readCommand(cursor: Cursor, defined: With | undefined): Command {
  const { at, word: verb } = cursor.peek();
  const explains = verb === 'explain' || verb === 'analyze';
  const atQuery = (): boolean =>
    cursor.at('select') ||
    (cursor.at('with') && (cursor.at('recursive', 1) || atCte(cursor, 1))) ||
    (explains && (cursor.at('update') || cursor.at('delete')));
  const parts: Expr[] = [];
  // Oracle's `INSERT INTO t (a) (SELECT ...)`, whose parentheses SQLite does not take.
  const atSource = (): boolean =>
    verb === 'insert' &&
    cursor.at('(') &&
    !cursor.at('values', -1) &&
    cursor.atQuery() &&
    !parts.some((part) => isText(part, '=') || isText(part, ','));
  while (!cursor.atCloser()) {
    const read = (): Expr => subquery('statement', readStatement(cursor));
    parts.push(atQuery() || atSource() ? cursor.nested(read) : readOpaquePart(cursor));
  }
  return { kind: 'command', at, with: defined, parts };
}
