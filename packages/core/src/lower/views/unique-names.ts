// Names a view's columns, for engines that reject an unnamed or repeated column in a view.

import { expandStars, hasStar, nameOfItem } from '../../analyze/columns.js';
import type { Item, Query, Select } from '../../tree/nodes.js';
import { mapFirstSelect } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import type { Names } from '../names.js';

/** Changes the select list that names a query's columns. */
function rename<Node extends Query>(query: Node, items: (block: Select) => readonly Item[]): Node {
  return mapFirstSelect(query, (block) => ({ ...block, items: items(block) }));
}

/** Gives a generated name to each column that has none. */
export function nameColumns<Node extends Query>(query: Node, names: Names): Node {
  return rename(query, ({ items }) =>
    items.map((item) =>
      item.expr.kind === 'star' || nameOfItem(item) ? item : { ...item, alias: names.fresh('col') },
    ),
  );
}

/** Gives a generated name to each column that has none, or that may repeat another's name. */
export function withUniqueNames(query: Query, lowering: Lowering): Query {
  return rename(query, (block) => {
    const expanded = expandStars(block);
    const keepsStar = hasStar(expanded);
    const seen = new Set<string>();
    return expanded.items.map((item) => {
      const key = nameOfItem(item)?.key;
      const isNew = key === undefined ? !!lowering.dialect.textNameLength : !seen.has(key);
      const mayBeInStar = keepsStar && !item.alias;
      if (key !== undefined) seen.add(key);
      if (item.expr.kind === 'star' || (isNew && !mayBeInStar)) return item;
      return { expr: item.expr, alias: lowering.names.fresh('col') };
    });
  });
}
