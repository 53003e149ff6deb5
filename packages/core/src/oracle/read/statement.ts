// Parses one Oracle statement. Writes are parsed here, since the shared parser leaves INSERT and
// MERGE as opaque text.

import { ORACLE_SYNTAX } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import { Cursor, type Extension } from '../../read/cursor.js';
import { readExpression } from '../../read/expressions.js';
import { readNestedQuery } from '../../read/opaque.js';
import { readClause, readItems } from '../../read/selects.js';
import { readSource } from '../../read/sources.js';
import { readStatement } from '../../read/statements.js';
import type { Token } from '../../read/tokens.js';
import { readAssignments } from '../../read/writes.js';
import type { Assignment, Expr, Item, Name, Query, Relation, Source } from '../../tree/nodes.js';
import { readAfterArguments, readAfterOperand } from './clauses.js';
import { readAfterTable } from './pivots.js';
import { oracleTokens } from './tokens.js';

interface Written<Verb extends string> {
  readonly verb: Verb;
  readonly target: Source;
  readonly returning: readonly Item[];
}

export interface Insert extends Written<'insert'> {
  readonly columns?: readonly Name[];
  readonly rows: readonly (readonly Expr[])[];
  readonly query?: Query;
}

export interface Change extends Written<'update' | 'delete'> {
  readonly set: readonly Assignment[];
  readonly where?: Expr;
}

export interface Merge extends Written<'merge'> {
  readonly source: Source;
  readonly on: Expr;
  readonly update?: { set: readonly Assignment[]; where?: Expr; deleteWhere?: Expr };
  readonly insert?: { columns?: readonly Name[]; values: readonly Expr[]; where?: Expr };
  /** An earlier step has made sure that no row of the target is matched twice. */
  readonly isChecked?: boolean;
}

/** INSERT ALL or INSERT FIRST. An INSERT of it has one row of values, or none to take the query's. */
export interface InsertAll {
  readonly verb: 'insert all';
  /** A row goes only to the first branch whose condition it meets. */
  readonly isFirst: boolean;
  /** A branch with no condition is ELSE, or the only one. */
  readonly branches: readonly { readonly when?: Expr; readonly inserts: readonly Insert[] }[];
  readonly query: Query;
}

/** A statement that writes one table. */
export type OracleWrite = Insert | Change | Merge;

export type OracleStatement =
  { readonly verb: 'select'; readonly query: Query } | InsertAll | OracleWrite;

/** One statement of Oracle's, as it was written. */
export interface ParsedStatement {
  readonly statement: OracleStatement;
  /** In order of appearance. A bind's slot is its index here. */
  readonly placeholders: readonly Token[];
  /** The slots that RETURNING ... INTO fills. */
  readonly into: readonly number[];
}

const EXTENSION: Extension = {
  afterOperand: readAfterOperand,
  afterArguments: readAfterArguments,
  afterTable: readAfterTable,
};

/** A cursor that reads Oracle's SQL. Each placeholder has its own slot, in order of appearance. */
export function oracleCursor(text: string, tokens: readonly Token[]): Cursor {
  const placeholders = tokens.filter(({ type }) => type === 'placeholder');
  const slots = new Map(placeholders.map((token, index) => [token, index]));
  return new Cursor(text, tokens, slots, ORACLE_SYNTAX, readStatement, EXTENSION);
}

export function readOracle(text: string): ParsedStatement {
  const tokens = oracleTokens(text);
  const cursor = oracleCursor(text, tokens);
  const { slots } = cursor;
  const statement = readAny(cursor);
  const readSlot = (): number =>
    slots.has(cursor.peek()) ? Number(slots.get(cursor.next())) : cursor.fail('a placeholder');
  const isReturning = 'returning' in statement && statement.returning.length > 0;
  const into = isReturning && cursor.take('into') ? cursor.list(readSlot) : [];
  if (isReturning && into.length !== statement.returning.length) {
    cursor.fail('INTO, with a placeholder for each value');
  }
  if (!cursor.done) cursor.fail('the end of the statement');
  return { statement, placeholders: [...slots.keys()], into };
}

function readAny(cursor: Cursor): OracleStatement {
  if (cursor.take('insert', 'into')) return readInsert(cursor);
  if (cursor.at('insert')) return readInsertAll(cursor);
  if (cursor.take('merge', 'into')) return readMerge(cursor);
  const verb = cursor.take('update') ? 'update' : cursor.take('delete') && 'delete';
  if (!verb) return { verb: 'select', query: cursor.statement() };
  if (verb === 'delete') cursor.take('from');
  const target = readSource(cursor, '');
  const set = verb === 'update' ? readAssignments(cursor) : [];
  if (cursor.at('from') || cursor.at('using')) {
    const message = `${verb.toUpperCase()} with a join of its own is not ported. Write a MERGE, or a subquery.`;
    throw new Refusal('UNSUPPORTED_SYNTAX', message, cursor.peek().at);
  }
  return {
    verb,
    target,
    set,
    where: readClause(cursor, 'where'),
    returning: readReturning(cursor),
  };
}

function readReturning(cursor: Cursor): Item[] {
  return cursor.take('returning') ? readItems(cursor) : [];
}

function readColumns(cursor: Cursor): Name[] | undefined {
  if (!cursor.at('(') || cursor.atSubquery()) return undefined;
  return cursor.inParentheses(() => cursor.list(() => cursor.path().at(-1)!));
}

function readRow(cursor: Cursor): Expr[] {
  return cursor.inParentheses(() => cursor.list(() => readExpression(cursor)));
}

/** The target and the columns of an INSERT, and its VALUES if it has those. */
function readInto(cursor: Cursor): Insert {
  const relation: Relation = cursor.atSubquery()
    ? { kind: 'view', query: readNestedQuery(cursor) }
    : { kind: 'table', path: cursor.path() };
  const isAlias = cursor.atName() && !cursor.atQuery() && !cursor.atClause();
  const target = { joiner: '', relation, alias: isAlias ? cursor.name() : undefined };
  const columns = readColumns(cursor);
  const rows = cursor.take('values') ? cursor.list(() => readRow(cursor)) : [];
  return { verb: 'insert', target, columns, rows, returning: [] };
}

function readInsert(cursor: Cursor): Insert {
  const insert = readInto(cursor);
  return insert.rows.length > 0
    ? { ...insert, returning: readReturning(cursor) }
    : { ...insert, query: cursor.statement() };
}

function readInsertAll(cursor: Cursor): InsertAll {
  cursor.expect('insert');
  const isFirst = cursor.take('first');
  if (!isFirst && !cursor.take('all') && !cursor.at('when')) cursor.fail('INTO, ALL or FIRST');
  const readInserts = (): Insert[] => {
    const inserts: Insert[] = [];
    do {
      cursor.expect('into');
      inserts.push(readInto(cursor));
    } while (cursor.at('into'));
    return inserts;
  };
  const branches: InsertAll['branches'][number][] = [];
  while (cursor.take('when')) {
    const when = readExpression(cursor);
    cursor.expect('then');
    branches.push({ when, inserts: readInserts() });
  }
  if (branches.length === 0 || cursor.take('else')) branches.push({ inserts: readInserts() });
  return { verb: 'insert all', isFirst, branches, query: cursor.statement() };
}

function readMerge(cursor: Cursor): Merge {
  const target = readSource(cursor, '');
  cursor.expect('using');
  const source = readSource(cursor, '');
  cursor.expect('on');
  const on = cursor.inParentheses(() => readExpression(cursor));
  let update: Merge['update'];
  let insert: Merge['insert'];
  do {
    if (!update && cursor.take('when', 'matched', 'then', 'update')) {
      const set = readAssignments(cursor);
      const where = readClause(cursor, 'where');
      update = { set, where, deleteWhere: readClause(cursor, 'delete', 'where') };
    } else if (!insert && cursor.take('when', 'not', 'matched', 'then', 'insert')) {
      const columns = readColumns(cursor);
      cursor.expect('values');
      insert = { columns, values: readRow(cursor), where: readClause(cursor, 'where') };
    } else cursor.fail('WHEN MATCHED THEN UPDATE, or WHEN NOT MATCHED THEN INSERT');
  } while (cursor.at('when'));
  return { verb: 'merge', target, source, on, update, insert, returning: [] };
}
