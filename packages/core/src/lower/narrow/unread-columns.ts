import {
  expandStars,
  hasStar,
  isSystemColumn,
  nameOfItem,
  starredSources,
} from '../../analyze/columns.js';
import { isBareName, isOrdinal, itemNamedBy, mayUseAlias } from '../../analyze/order.js';
import { hasAmbiguousReference, references } from '../../analyze/references.js';
import { TOP, type QueryScope } from '../../analyze/scope.js';
import { outputExprs } from '../../analyze/shape.js';
import { findSource, isLateral, mergesColumns, nameOf, viewOf } from '../../analyze/sources.js';
import { readsRowValue } from '../../analyze/visibility.js';
import { words } from '../../read/keywords.js';
import { column, holds, revised } from '../../tree/build.js';
import { Holds, type Expr, type Name, type Select, type Source } from '../../tree/nodes.js';
import { leaves, mapList, withView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { dummyItem } from '../names.js';

/** Words that the reader takes for columns, but that are an engine's built-in values. */
const NOT_COLUMNS = words('user system_user current_catalog utc_date utc_time utc_timestamp rowid');

/**
 * Column pruning: a limited view selects only what its reader uses, which an index may then cover.
 *
 *     SELECT id FROM (SELECT * FROM emp ORDER BY pay LIMIT 5)
 *     SELECT id FROM (SELECT emp.id FROM emp ORDER BY pay LIMIT 5)
 *
 * It is sound when every name can be resolved, and no dropped column affects the view's rows.
 */
export function dropUnreadColumns(block: Select, scope: QueryScope, lowering: Lowering): Select {
  // In an INSERT, the ON DUPLICATE KEY that follows can read the views too.
  const isInCommand = scope.role === 'statement' && scope !== TOP;
  if (hasStar(block) || mergesColumns(block.from) || isInCommand) return block;
  const from = mapList(block.from, (source) => {
    const view = viewOf(source);
    const isLimited =
      view?.kind === 'select' && !source.columns && (view.limit || view.range) && !view.distinct;
    const read = isLimited && namesRead(block, source, scope, lowering);
    const narrowed = read && pruneColumns(view, read, lowering);
    if (!narrowed) return source;
    lowering.fired.push(dropUnreadColumns.name);
    return withView(source, narrowed);
  });
  return from === block.from ? block : revised(block, { from });
}

/** The source's columns that the block reads, or undefined if a name cannot be resolved. */
function namesRead(
  block: Select,
  source: Source,
  scope: QueryScope,
  { dialect }: Lowering,
): Map<string, Name> | undefined {
  if (
    block.from.some(
      (each) => each.relation.kind === 'other' || each.relation.kind === 'joins' || isLateral(each),
    )
  ) {
    return undefined;
  }
  const clauses = [block.where, ...block.from.map(({ on }) => on)].filter(
    (each) => each !== undefined,
  );
  const exprs: Expr[] = [...outputExprs(block), ...clauses];
  const later = exprs.slice(block.items.length);
  if (
    exprs.some(hasAmbiguousReference) ||
    later.some((each) => mayUseAlias(each, block)) ||
    readsRowValue(block, nameOf(source))
  ) {
    return undefined;
  }
  const read = new Map<string, Name>();
  for (const each of exprs.flatMap(references)) {
    if (each.path.length > 0 && !findSource([source], each.path)) continue;
    if (each.kind === 'star') return undefined;
    const { key } = each.name;
    const isSure =
      each.path.length > 0 ||
      (block.from.length === 1 && scope.outer.length === 0 && !NOT_COLUMNS.has(key));
    if (!isSure || isSystemColumn(each.name, dialect)) return undefined;
    read.set(key, each.name);
  }
  return read;
}

function pruneColumns(
  original: Select,
  read: ReadonlyMap<string, Name>,
  { names }: Lowering,
): Select | undefined {
  const view = expandStars(original);
  const clauses = [...outputExprs({ ...view, items: [] }), ...(view.where ? [view.where] : [])];
  const [unknown, other] = starredSources(view);
  if (other || (unknown && !nameOf(unknown)) || clauses.some(isOrdinal)) return undefined;
  // ORDER BY prefers a column under `*` to another table's, and on SQLite to a later alias.
  // Removing the star could then change what a key means.
  const sortNeedsStar = view.orderBy.some(({ expr }) =>
    leaves(expr, Holds.column).some(
      (leaf) => isBareName(leaf) && (view.from.length > 1 || itemNamedBy(leaf, view)?.alias),
    ),
  );
  if (unknown && sortNeedsStar) return undefined;
  const mentioned = new Set(
    clauses.flatMap(references).map((each) => isBareName(each) && each.name.key),
  );
  const kept = view.items.filter((item) => {
    const key = nameOfItem(item)?.key ?? '';
    return (
      read.has(key) || mentioned.has(key) || holds(item.expr, Holds.aggregate | Holds.unknownCall)
    );
  });
  const listed = new Set(kept.map((item) => nameOfItem(item)?.key));
  const unlisted = [...read.values()].filter(({ key }) => !listed.has(key));
  if (kept.length === view.items.length || (unlisted.length > 0 && !unknown)) return undefined;
  const items = [...unlisted.map((name) => ({ expr: column(nameOf(unknown!), name) })), ...kept];
  return revised(view, {
    items: items.length > 0 ? items : [dummyItem(names)],
  });
}
