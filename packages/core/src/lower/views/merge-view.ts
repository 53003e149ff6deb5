import { rangeOfLimit } from '../../analyze/bounds.js';
import { hasStar, nameOfItem, qualifyStars } from '../../analyze/columns.js';
import { isOrdinal, itemNamedBy, mayUseAlias, resolveKey } from '../../analyze/order.js';
import { isGrouped, outputsRownum, isPlain } from '../../analyze/shape.js';
import { findSource, flatSources, onlyView } from '../../analyze/sources.js';
import { enclosed, holds } from '../../tree/build.js';
import { andAlso, conjuncts } from '../../tree/conditions.js';
import {
  Holds,
  type Column,
  type Expr,
  type Item,
  type Select,
  type SortKey,
} from '../../tree/nodes.js';
import { heldByQuery, mapExprs, mapLeaves } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { rowNumber, sortedByNumber, withNumber } from '../counter.js';

/**
 * View merging: makes one block of a block and its only view. It is sound in two cases: the view
 * only filters and projects, or its reader only projects and numbers.
 */
export function mergeView(block: Select, lowering: Lowering): Select | undefined {
  const view = onlyView(block);
  if (view?.kind !== 'select' || (view.with && block.with) || view.tail) return undefined;
  const reader = inlineViewColumns(block, view);
  if (!reader) return undefined;
  const defined = block.with ?? view.with;
  if (isPlain(view) && !view.limit && !view.lock && !holds(view.where, Holds.unknownCall)) {
    const where = andAlso(view.where, conjuncts(reader.where));
    return { ...reader, with: defined, from: view.from, where };
  }
  const onlyProjects =
    isPlain(block) && !block.where && !block.range && !block.limit && !block.lock;
  const merged =
    onlyProjects &&
    withResolvedClauses(block, view, { ...view, with: defined, items: reader.items });
  if (!merged || !outputsRownum(block)) return merged || undefined;
  return numberMergedRows(merged, block.skipped, lowering);
}

/** Replaces the block's references to the view's columns with the expressions that define them. */
function inlineViewColumns(block: Select, view: Select): Select | undefined {
  // Inside a subquery, the view's columns cannot be told from the subquery's own.
  if (heldByQuery(block) & Holds.subquery) return undefined;
  const stars = view.items.flatMap(({ expr }) => (expr.kind === 'star' ? [expr] : []));
  const used = new Set<Item>();
  const define = (reference: Column): Expr | undefined => {
    if (reference.path.length > 0 && !findSource(block.from, reference.path)) {
      return findSource(flatSources(view.from), reference.path) ? undefined : reference;
    }
    const item = view.items.find((each) => nameOfItem(each)?.key === reference.name.key);
    // A volatile function, such as `random()`, must not be evaluated twice.
    if (item && used.has(item) && holds(item.expr, Holds.unknownCall)) return undefined;
    if (item) return used.add(item) && enclosed(item.expr);
    return stars[0] && { ...reference, path: stars.length === 1 ? stars[0].path : [] };
  };
  let isComplete = true;
  const change = (expr: Expr): Expr =>
    mapLeaves(expr, Holds.column, (leaf) => {
      const defined = leaf.kind === 'column' ? define(leaf) : undefined;
      isComplete &&= defined !== undefined;
      return defined ?? leaf;
    });

  const orderBy = resolveKeys(block.orderBy, block);
  const items = block.items.flatMap((item) => {
    if (item.expr.kind === 'star') return qualifyStars(view).items;
    return [{ ...item, expr: change(item.expr), alias: nameOfItem(item) }];
  });
  if (!orderBy || block.groupBy.some((key) => itemNamedBy(key, block)?.alias)) return undefined;
  const reader = { ...mapExprs({ ...block, items: [], orderBy }, change), items };
  const keys = [...reader.orderBy.map((key) => key.expr), ...reader.groupBy];
  const isCaptured = (key: Expr): boolean => key.kind === 'literal' || mayUseAlias(key, reader);
  return isComplete && !keys.some(isCaptured) ? reader : undefined;
}

function resolveKeys(keys: readonly SortKey[], block: Select): SortKey[] | undefined {
  const resolved: SortKey[] = [];
  for (const { expr, direction } of keys) {
    const key = resolveKey(expr, block);
    if (!key || isOrdinal(key)) return undefined;
    resolved.push({ expr: key, direction });
  }
  return resolved;
}

/**
 * Resolves the view's sort keys, if its clauses keep their meaning beside the reader's select list.
 */
function withResolvedClauses(block: Select, view: Select, merged: Select): Select | undefined {
  const keepsColumns = hasStar(block);
  const clauses = [...view.groupBy, ...conjuncts(view.having)];
  if (view.distinct || view.modifiers || view.groupBy.some(isOrdinal)) return undefined;
  if (!keepsColumns && isGrouped(view) && view.groupBy.length === 0) return undefined;
  if (
    !keepsColumns &&
    clauses.some((each) => mayUseAlias(each, view) || mayUseAlias(each, merged))
  ) {
    return undefined;
  }
  const orderBy = resolveKeys(view.orderBy, view);
  if (!orderBy || orderBy.some((key) => mayUseAlias(key.expr, merged))) return undefined;
  return { ...merged, orderBy };
}

/**
 * Numbers the merged rows by their sort keys. A window runs before OFFSET, so that is subtracted.
 */
function numberMergedRows(merged: Select, skipped: number, lowering: Lowering): Select | undefined {
  const range = rangeOfLimit(merged.limit, lowering.values);
  const { orderBy } = merged;
  if (!range || orderBy.length === 0 || orderBy.some((key) => holds(key.expr, Holds.window))) {
    return undefined;
  }
  const number = rowNumber(lowering.dialect, orderBy, skipped - range.skip);
  return sortedByNumber(withNumber(merged, number), number);
}
