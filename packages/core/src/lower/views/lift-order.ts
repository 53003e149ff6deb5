import {
  expandStars,
  hasStar,
  isSystemColumn,
  mayRepeatNames,
  nameOfItem,
  namingSelect,
  sourcesUnder,
} from '../../analyze/columns.js';
import {
  isOrdinal,
  itemNamedBy,
  mayBeShadowedByStar,
  mayUseAlias,
  resolveKey,
  sortedJoinSource,
} from '../../analyze/order.js';
import * as Sources from '../../analyze/sources.js';
import { readsRowValue } from '../../analyze/visibility.js';
import type { Dialect } from '../../dialect.js';
import { column, holds } from '../../tree/build.js';
import { sameExpr } from '../../tree/equal.js';
import { Holds } from '../../tree/nodes.js';
import type { Column, Compound, Expr, Item, Name, Select, SortKey } from '../../tree/nodes.js';
import { mapLeaves, mapSources, withView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';

export interface LiftedOrder {
  readonly block: Select;
  /** The view's sort keys, as expressions that the block can use. */
  readonly keys: readonly SortKey[];
}

/**
 * Pulls the sort keys of the block's one sorted view up into the block. A key that the view does
 * not select is added to it, if no `*` would show it. The view loses its ORDER BY unless it needs
 * it.
 *
 *     SELECT id FROM (SELECT id FROM emp ORDER BY pay) v
 *     SELECT id FROM (SELECT id, pay AS key1 FROM emp) v   <sorted by v.key1>
 */
export function liftSortKeys(block: Select, lowering: Lowering): LiftedOrder | undefined {
  const source = Sources.onlySource(block) ?? sortedJoinSource(block);
  const view = source && Sources.queryOf(source);
  if (!view || !('orderBy' in view) || view.orderBy.length === 0) return undefined;
  if (Sources.columnListOf(source)) return undefined;
  if (lowering.dialect.views.repeatedNames === 'renamed' && mayRepeatNames(view)) return undefined;
  const alias = Sources.nameOf(source)!;
  const isEditable = source.relation.kind === 'view';

  const added: Item[] = [];
  const keys: SortKey[] = [];
  for (const { expr, direction } of view.orderBy) {
    let visible = findInOutput(expr, view, alias, lowering.dialect);
    if (!visible) {
      const hidden =
        isEditable && view.kind === 'select' && !view.distinct && resolveKey(expr, view);
      if (!hidden) return undefined;
      const name = lowering.names.fresh('key');
      added.push({ expr: hidden, alias: name });
      visible = column(alias, name);
    }
    keys.push({ expr: visible, direction });
  }
  if (!isEditable) return { block, keys };

  const reader = added.length > 0 ? expandStars(block) : block;
  if (added.length > 0 && (hasStar(reader) || readsRowValue(reader, alias))) return undefined;
  const needsSort = view.limit || (view.kind === 'select' && view.modifiers);
  let changed = needsSort ? view : { ...view, orderBy: [] };
  if (changed.kind === 'select') changed = { ...changed, items: [...changed.items, ...added] };
  const from = mapSources(block.from, (each) =>
    each === source ? withView(source, changed) : each,
  );
  return { block: { ...reader, from }, keys };
}

/** Rewrites a view's sort key in terms of the view's output columns, if they suffice. */
function findInOutput(
  key: Expr,
  view: Select | Compound,
  alias: Name,
  dialect: Dialect,
): Expr | undefined {
  const block = namingSelect(view);
  if (!block) return undefined;
  const read = (name: Name | undefined): Expr | undefined => name && column(alias, name);
  if (isOrdinal(key) && key.kind !== 'literal') return undefined;
  if (view.kind === 'compound' && key.kind === 'column') return read(key.name);
  if (mayBeShadowedByStar(key, block)) return undefined;
  const item = itemNamedBy(key, block) ?? block.items.find(({ expr }) => sameExpr(expr, key));
  if (item) return read(nameOfItem(item));

  const needsView = Holds.aggregate | Holds.window | Holds.subquery | Holds.unknownCall;
  const isRowExpression = holds(key, Holds.column) && !holds(key, needsView);
  if (view.kind === 'compound' || !isRowExpression || mayUseAlias(key, block)) return undefined;
  let isComplete = true;
  const rewritten = mapLeaves(key, Holds.column, (leaf) => {
    const found = leaf.kind === 'column' && read(exposedName(leaf, block, dialect));
    isComplete &&= !!found;
    return found || leaf;
  });
  return isComplete ? rewritten : undefined;
}

/** The name under which the block selects a source's column, if it does. */
function exposedName({ path, name }: Column, block: Select, dialect: Dialect): Name | undefined {
  if (path.length > 0 && Sources.mergesColumns(block.from)) return undefined;
  const sources = Sources.flatSources(block.from);
  const owners = path.length > 0 ? [Sources.findSource(sources, path)] : sources;
  for (const item of block.items) {
    const { expr } = item;
    if (expr.kind === 'column' && expr.name.key === name.key) {
      const owner = Sources.findSource(sources, expr.path);
      if (!owner || owners.includes(owner)) return nameOfItem(item);
    } else if (expr.kind === 'star' && !isSystemColumn(name, dialect)) {
      const covered = sourcesUnder(expr, block);
      if (owners.every((owner) => owner && covered.includes(owner))) return name;
    }
  }
  return undefined;
}
