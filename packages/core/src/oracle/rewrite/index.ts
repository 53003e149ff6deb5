// The rewrites from Oracle's SQL into simpler Oracle SQL. The porter tries them on each query, and
// ports what the first one gives, so a rewrite may leave work for the others or for itself.

import { enclosed } from '../../tree/build.js';
import type { Call, Compound, Expr, Query, Select } from '../../tree/nodes.js';
import { mapOutput } from '../../tree/walk.js';
import { AGGREGATES, isAggregate } from '../functions/aggregates.js';
import type { Task } from '../port.js';
import { readAggregate } from '../read/aggregate-calls.js';
import { isWindow, someNode } from '../read/parts.js';
import { rewriteDistinct } from './distinct.js';
import { rewriteFrame } from './frames.js';
import { rewriteFullJoin } from './full-join.js';
import { rewriteGroupingSets, sortRollup } from './grouping-sets.js';
import { rewriteHypotheticalRank } from './hypothetical-ranks.js';
import { rewriteIgnoreNulls } from './ignore-nulls.js';
import { rewriteKeep, rewriteScalarKeep } from './keep.js';
import { rewriteListaggOver } from './listagg-over.js';
import { rewriteNestedAggregates } from './nested-aggregates.js';
import { rewritePercentile } from './percentiles.js';
import { rewritePivot } from './pivot.js';
import {
  outputHas,
  replaceNodes,
  type CallRewrite,
  type Reader,
  type Replace,
  type Rewrite,
  type Rewriting,
} from './rewriting.js';
import { limitOutside, rewriteRowLimit } from './row-limits.js';
import { computeBeforeGroups, computeBeforeWindows } from './stages.js';
import { rewriteUnpivot } from './unpivot.js';
import { spelledOut } from './views.js';

/** The rewrites of one call. They are tried in order, so KEEP is gone before DISTINCT is looked at. */
const CALL_REWRITES: readonly CallRewrite[] = [
  rewriteKeep,
  rewriteDistinct,
  rewritePercentile,
  rewriteHypotheticalRank,
  rewriteIgnoreNulls,
  rewriteFrame,
];

/** Rewrites the block's analytic functions, or else its aggregates. */
function rewriteCalls(isWanted: (expr: Expr) => boolean): Rewrite {
  return (block, rewriting) => {
    const replace: Replace = (node) =>
      node.kind === 'call' && isWanted(node) ? rewriteCall(node, block, rewriting) : undefined;
    if (!outputHas(block, (node) => !!replace(node))) return undefined;
    // An alias in ORDER BY may be inside such a call, which is about to move into a view.
    const isSortedByCall = block.orderBy.some(({ expr }) => someNode(expr, isWanted));
    const own = isSortedByCall ? spelledOut(block, rewriting) : block;
    return mapOutput(own, (expr) => replaceNodes(expr, replace));
  };
}

function rewriteCall(written: Call, block: Select, rewriting: Rewriting): Expr | undefined {
  if (!Object.hasOwn(AGGREGATES, written.name.word)) return undefined;
  const parts = readAggregate(written);
  for (const each of CALL_REWRITES) {
    const simpler = each(parts, block, rewriting);
    if (simpler) return enclosed(simpler);
  }
  return undefined;
}

/** Whether the block has an aggregate that is to be rewritten. */
const hasRewrittenAggregate = (block: Select, rewriting: Rewriting): boolean =>
  outputHas(block, (node) => isAggregate(node) && !!rewriteCall(node, block, rewriting));

/** The rewrites go from a block's last stage to its first, since each moves the earlier stages into a view. */
const REWRITES: readonly Rewrite[] = [
  rewritePivot,
  rewriteUnpivot,
  rewriteRowLimit,
  sortRollup,
  rewriteCalls(isWindow),
  computeBeforeWindows,
  rewriteListaggOver,
  rewriteNestedAggregates(hasRewrittenAggregate),
  rewriteGroupingSets(hasRewrittenAggregate),
  rewriteScalarKeep,
  rewriteCalls(isAggregate),
  computeBeforeGroups,
  rewriteFullJoin,
];

/** A rewrite may write a view several times, so nested ones could multiply without end. */
const MAX_REWRITES = 1000;
const counts = new WeakMap<Task, number>();

/** Gives a simpler query with the same rows, or undefined if the porter can take this one. */
export function rewriteQuery(
  query: Select | Compound,
  rewriting: Rewriting,
  reader: Reader,
): Query | undefined {
  const { port } = rewriting;
  if (query.kind === 'compound') return limitOutside(query, rewriting);
  for (const each of REWRITES) {
    const simpler = each(query, rewriting, reader);
    if (!simpler) continue;
    counts.set(port.task, (counts.get(port.task) ?? 0) + 1);
    if (counts.get(port.task)! <= MAX_REWRITES) return simpler;
    const message =
      'Too many FULL JOINs, grouping sets or the like are nested here. Put the inner queries in a WITH clause.';
    throw port.refusal('SQL_TOO_DEEP', message);
  }
  return undefined;
}
