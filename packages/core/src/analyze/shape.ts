// Classifies a SELECT by what it does with its rows, which decides the rules that apply to it.

import { holds } from '../tree/build.js';
import { Holds, type Expr, type Query, type Select } from '../tree/nodes.js';
import { heldByOutput } from '../tree/walk.js';
import { onlyView } from './sources.js';

/** The block's output: the expressions that are evaluated after WHERE, on the rows that it kept. */
export function outputExprs(block: Select): Expr[] {
  const exprs = block.items.map((item) => item.expr).concat(block.groupBy);
  for (const key of block.orderBy) exprs.push(key.expr);
  for (const clause of [block.modifiers, block.having, block.windows]) {
    if (clause) exprs.push(clause);
  }
  return exprs;
}

/** Whether the block's output has any of the given `Holds` bits. */
export function outputHolds(block: Select, what: number): boolean {
  return (heldByOutput(block) & what) !== 0;
}

/** Whether the block uses ROWNUM after WHERE, as in `SELECT ROWNUM`, so its rows need numbers. */
export function outputsRownum(block: Select): boolean {
  return outputHolds(block, Holds.rownum);
}

/** Whether WHERE has a ROWNUM condition. Once the range is taken out, that is a residual. */
export function hasResidual(block: Select): boolean {
  return holds(block.where, Holds.rownum);
}

/** Whether the block still has ROWNUM to lower: in its range, its WHERE or its output. */
export function hasRownum(block: Select): boolean {
  return block.range !== undefined || hasResidual(block) || outputsRownum(block);
}

/** Whether the query has ROWNUM, or selects only from a view that does, at any depth. */
export function countsRows(query: Query | undefined): query is Select {
  return query?.kind === 'select' && (hasRownum(query) || countsRows(onlyView(query)));
}

export function isGrouped(block: Select): boolean {
  return block.groupBy.length > 0 || !!block.having || outputHolds(block, Holds.aggregate);
}

/** Whether the block returns its rows in the order in which they arrive, as far as is known. */
export function passesOrder(block: Select, disturbing: number = Holds.sortingWindow): boolean {
  const hasClause =
    block.orderBy.length > 0 || block.distinct || block.groupBy.length > 0 || block.having;
  return !hasClause && !outputHolds(block, Holds.aggregate | disturbing);
}

/**
 * Whether the block only selects, projects and joins: it has no sort, DISTINCT, grouping, window or
 * unknown function. Each kept row then gives one result row, in the same order.
 */
export function isPlain(block: Select): boolean {
  return !block.modifiers && passesOrder(block, Holds.window | Holds.unknownCall);
}
