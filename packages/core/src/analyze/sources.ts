// Answers questions about a FROM clause. A source is one of its tables, views or table functions.

import type { Name, Query, Select, Source } from '../tree/nodes.js';
import { someQuery } from '../tree/walk.js';

/** The sources of a FROM clause, with unaliased parenthesised joins flattened. */
export function flatSources(from: readonly Source[]): readonly Source[] {
  if (from.every((source) => source.relation.kind !== 'joins')) return from;
  return from.flatMap((source) =>
    source.relation.kind === 'joins' && !source.alias
      ? flatSources(source.relation.sources)
      : [source],
  );
}

export function sourcesOf(query: Query): readonly Source[] {
  return 'from' in query ? flatSources(query.from) : [];
}

/** The SELECTs that give a query its rows: itself, or the branches of its set operation. */
export function branchesOf(query: Query): readonly Select[] {
  if (query.kind === 'compound') return query.branches.flatMap((each) => branchesOf(each.query));
  return query.kind === 'select' ? [query] : [];
}

export function onlySource(block: Select): Source | undefined {
  const sources = flatSources(block.from);
  return sources.length === 1 ? sources[0] : undefined;
}

/** The name that qualifies the source's columns. */
export function nameOf(source: Source): Name | undefined {
  const { alias, relation } = source;
  if (alias) return alias;
  if (relation.kind === 'table') return relation.path.at(-1);
  if (relation.kind !== 'other' || relation.expr.kind !== 'call') return undefined;
  return { text: relation.expr.name.text, key: relation.expr.name.word };
}

/** The source that a column's or a star's qualifier names. */
export function findSource(sources: readonly Source[], path: readonly Name[]): Source | undefined {
  const key = path.at(-1)?.key;
  return key === undefined ? undefined : sources.find((source) => nameOf(source)?.key === key);
}

/** The query behind an inline view. */
export function viewOf({ relation }: Source): Query | undefined {
  return relation.kind === 'view' ? relation.query : undefined;
}

/** The query behind an inline view or a CTE. */
export function queryOf({ relation }: Source): Query | undefined {
  if (relation.kind === 'view') return relation.query;
  return relation.kind === 'table' && typeof relation.cte === 'object'
    ? relation.cte.query
    : undefined;
}

/** The column list that renames a view's or a CTE's columns, as in `v (a, b)`. */
export function columnListOf({ columns, relation }: Source): readonly Name[] | undefined {
  const cte = relation.kind === 'table' ? relation.cte : undefined;
  return columns ?? (typeof cte === 'object' ? cte.columns : undefined);
}

/** The block's only source, if that is an inline view with no column list and no hints. */
export function onlyView(block: Select): Query | undefined {
  const source = block.from.length === 1 ? block.from[0] : undefined;
  return source && !source.columns && !source.suffix ? viewOf(source) : undefined;
}

export function someJoin(from: readonly Source[], test: (source: Source) => boolean): boolean {
  return from.some(
    (source) =>
      test(source) || (source.relation.kind === 'joins' && someJoin(source.relation.sources, test)),
  );
}

/** Whether a join has USING or NATURAL. Those merge two columns, so `*` is not `a.*, b.*`. */
export function mergesColumns(from: readonly Source[]): boolean {
  return someJoin(from, (source) => !!source.using || source.joiner.includes('natural'));
}

export function isOuterJoin(source: Source): boolean {
  return /left|right|full|outer/.test(source.joiner);
}

/** Whether the source is LATERAL or under APPLY, and so can read the sources before it. */
export function isLateral(source: Source): boolean {
  return source.prefix === 'lateral' || source.joiner.endsWith('apply');
}

/** Whether the source may be the same table as `target`. Their schemas are not compared. */
export function isSameTable({ relation }: Source, target: Source): boolean {
  const { key } = nameOf({ ...target, alias: undefined }) ?? {};
  return relation.kind === 'table' && !relation.cte && relation.path.at(-1)!.key === key;
}

export function readsTable(query: Query, target: Source): boolean {
  return someQuery(query, (each) => sourcesOf(each).some((one) => isSameTable(one, target)));
}
