// Rewrites FULL JOIN, which MariaDB and MySQL lack, and PostgreSQL has only on an equality.

import { flatSources, someJoin } from '../../analyze/sources.js';
import { column, holds, integer, select, view } from '../../tree/build.js';
import { conjuncts } from '../../tree/conditions.js';
import { Holds, type Expr, type Source } from '../../tree/nodes.js';
import { mapSources, withView } from '../../tree/walk.js';
import { sidesOfEquality } from '../read/parts.js';
import { FROM_DUAL, oracle } from '../read/template.js';
import type { Found } from '../resolve/scope.js';
import { mapClauses, type ReplaceColumn, type Rewrite } from './rewriting.js';
import { refuseRandomRows, RowView, spelledOut, unionOf } from './views.js';

/**
 * The join becomes a view of a LEFT JOIN and of the rows that a RIGHT JOIN adds. Those are the rows
 * in which a marker, which is joined to the left side, is missing.
 *
 *     FROM a FULL JOIN b ON c
 *     FROM (SELECT ... FROM a LEFT JOIN b ON c UNION ALL
 *       SELECT ... FROM a CROSS JOIN (SELECT 1 m FROM dual) RIGHT JOIN b ON c WHERE m IS NULL)
 */
export const rewriteFullJoin: Rewrite = (written, rewriting) => {
  const { port } = rewriting;
  const isRewritten = (source: Source): boolean =>
    source.joiner.includes('full') && !(rewriting.has('FULL JOIN') && hasEquality(source));
  if (!someJoin(written.from, isRewritten)) return undefined;
  const block = spelledOut(written, rewriting);
  const rows = new RowView(port);
  const placeholder = view(select([], []), rows.alias);
  const { from, joined } = takeJoin(block.from, isRewritten, placeholder)!;
  refuseRandomRows(select([], joined), 'FULL JOIN', port);
  if (someJoin(from, ({ joiner }) => joiner.includes('natural'))) {
    throw port.lacks('A NATURAL JOIN beside a FULL JOIN', 'List its columns in USING.');
  }
  const own = rewriting.scopeOf(joined);
  const isAll = flatSources(from).length === 1;
  const isJoined = (relation: Found['relation']): boolean =>
    own.relations.some(({ key }) => key === relation?.key);
  // A later USING finds its columns by name, so they get their names first.
  const shared = flatSources(from).flatMap(({ using = [] }) => using);
  for (const name of shared) {
    const reference = column(undefined, name);
    if (own.find(reference)?.scope === own) rows.pass(reference);
  }
  const change: ReplaceColumn = (reference, { relation, field }) => {
    if (isAll || isJoined(relation)) return rows.pass(reference);
    if (relation || shared.some(({ key }) => key === reference.name.key)) return reference;
    if (field) return rows.pass(reference);
    const message = `Only the schema could tell which table has ${reference.name.text}. Qualify it, or pass the schema.`;
    throw port.refusal('NEEDS_COLUMN_LIST', message, reference.name.at);
  };
  const outer = mapClauses({ ...block, from }, (expr) =>
    rewriting.mapColumns(expr, block.from, change),
  );

  const [left, right] = [joined.slice(0, -1), joined.at(-1)!];
  const as = (side: string): Source => ({ ...right, joiner: right.joiner.replace('full', side) });
  const marker = new RowView(port);
  const isAdded = oracle`${marker.pass(integer(1))} is null`;
  const marked = marker.source({ from: FROM_DUAL }, 'cross join');
  const union = unionOf([
    rows.select({ from: [...left, as('left')] }),
    rows.select({ from: [...left, marked, as('right')], where: isAdded }),
  ]);
  const filled = (source: Source): Source =>
    source.alias === rows.alias ? withView(source, union) : source;
  return { ...outer, from: mapSources(outer.from, filled) };
};

function hasEquality({ on }: Source): boolean {
  const isOfColumns = (side: Expr): boolean =>
    holds(side, Holds.column) && !holds(side, Holds.subquery);
  const equalities = conjuncts(on).map(sidesOfEquality);
  return !on || equalities.some((sides) => sides.length > 0 && sides.every(isOfColumns));
}

/** Takes the last wanted join out of FROM, with all that is on its left, and puts a view there. */
function takeJoin(
  sources: readonly Source[],
  isWanted: (source: Source) => boolean,
  replacement: Source,
): { from: Source[]; joined: Source[] } | undefined {
  const end = sources.findLastIndex(isWanted);
  if (end >= 0) {
    const start = Math.max(sources.map(({ joiner }) => joiner).lastIndexOf(',', end), 0);
    const from = [...sources];
    const [first, ...rest] = from.splice(start, end + 1 - start, {
      ...replacement,
      joiner: sources[start]!.joiner,
    });
    return { from, joined: [{ ...first!, joiner: '' }, ...rest] };
  }
  for (const source of sources) {
    const { relation } = source;
    const inner = relation.kind === 'joins' && takeJoin(relation.sources, isWanted, replacement);
    if (!inner) continue;
    const rest: Source = {
      ...source,
      ...(inner.from.length === 1
        ? { relation: replacement.relation, alias: replacement.alias }
        : { relation: { kind: 'joins', sources: inner.from } }),
    };
    return { ...inner, from: sources.map((each) => (each === source ? rest : each)) };
  }
  return undefined;
}
