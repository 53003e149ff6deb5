// Column lineage: traces a view's column to the expressions that define it, to tell whether it is
// derived from ROWNUM, as `rn` is in `SELECT rn FROM (SELECT ROWNUM rn FROM t)`.

import { words } from '../read/keywords.js';
import { holds, insideIntegerCast } from '../tree/build.js';
import { Holds, type Column, type Expr, type Query, type Source } from '../tree/nodes.js';
import { leaves } from '../tree/walk.js';
import { expandStars, nameOfItem, sourcesUnder } from './columns.js';
import { branchesOf, columnListOf, findSource, flatSources, queryOf } from './sources.js';

/** An expression, with the sources that its columns come from. */
export interface Origin {
  readonly expr: Expr;
  readonly sources: readonly Source[];
}

/** What is known of a view's column. */
export interface ColumnDefinition {
  /** True if the statement named the column, by an alias or a column list. */
  readonly aliased: boolean;
  /** Set if the column derives from ROWNUM: `numeric` if by arithmetic alone, else `mixed`. */
  readonly counter?: 'numeric' | 'mixed';
  /** The expression that each branch of the view selects for the column. */
  readonly origins: readonly Origin[];
}

type Definitions = ReadonlyMap<string, ColumnDefinition>;

const ARITHMETIC = words('+ - * / %');
const NUMERIC_CALLS =
  /^(?:abs|ceil|ceiling|floor|mod|power|round|trunc|least|greatest|coalesce|nullif|nvl|ifnull|min|max|sum)$/;
const known = new WeakMap<Query, Definitions>();

function definitionsOf(source: Source): Definitions {
  const own = definitionsIn(queryOf(source));
  const listed = columnListOf(source);
  if (!listed) return own;
  const inOrder = own.size === listed.length ? [...own.values()] : [];
  return new Map(
    listed.map(({ key }, index) => [key, { origins: [], ...inOrder[index], aliased: true }]),
  );
}

function definitionsIn(query: Query | undefined): Definitions {
  const [block, ...others] = query ? branchesOf(query).map(expandStars) : [];
  if (!query || !block) return new Map();
  if (known.has(query)) return known.get(query)!;
  const sources = flatSources(block.from);
  const found = new Map<string, ColumnDefinition>();
  block.items.forEach((item, index) => {
    const { expr } = item;
    if (expr.kind === 'star') {
      for (const source of sourcesUnder(expr, block)) {
        definitionsOf(source).forEach((definition, key) => found.set(key, definition));
      }
      return;
    }
    const origins = [block, ...others].flatMap(({ items, from }) =>
      items.length === block.items.length
        ? [{ expr: items[index]!.expr, sources: flatSources(from) }]
        : [],
    );
    const inherited = expr.kind === 'column' && findDefinition(expr, sources)?.aliased;
    const aliased = item.alias && !item.implied ? true : !!inherited;
    // An unnamed column gets a dummy key, so that a column list still lines up by position.
    found.set(nameOfItem(item)?.key ?? ` ${index}`, {
      aliased,
      counter: counterAmong(origins),
      origins,
    });
  });
  known.set(query, found);
  return found;
}

export function findDefinition(
  { path, name }: Pick<Column, 'path' | 'name'>,
  sources: readonly Source[],
): ColumnDefinition | undefined {
  // The innermost sources are listed last.
  const nearestFirst = sources.toReversed();
  for (const source of path.length > 0 ? [findSource(nearestFirst, path)] : nearestFirst) {
    const definition = source && queryOf(source) && definitionsOf(source).get(name.key);
    if (definition) return definition;
  }
  return undefined;
}

/** The expressions that define a view's column or a subquery's value, one level down. */
export function originsOf({ expr, sources }: Origin): readonly Origin[] {
  if (expr.kind === 'column') return findDefinition(expr, sources)?.origins ?? [];
  if (expr.kind !== 'subquery' || expr.role === 'exists') return [];
  return branchesOf(expr.query)
    .map(expandStars)
    .map(({ items, from }) => ({
      expr: items[0]!.expr,
      sources: [...sources, ...flatSources(from)],
    }));
}

function counterAmong(origins: readonly Origin[]): ColumnDefinition['counter'] {
  if (!origins.some(usesCounter)) return undefined;
  return origins.every(isArithmetic) ? 'numeric' : 'mixed';
}

function usesCounter({ expr, sources }: Origin): boolean {
  return (
    holds(expr, Holds.rownum) ||
    leaves(expr, Holds.column | Holds.subquery).some((leaf) =>
      leaf.kind === 'column'
        ? findDefinition(leaf, sources)?.counter
        : originsOf({ expr: leaf, sources }).some(usesCounter),
    )
  );
}

/**
 * How the expression uses ROWNUM, if it does: directly, or through a view's column or a subquery.
 */
export function counterIn(expr: Expr, sources: readonly Source[]): ColumnDefinition['counter'] {
  return counterAmong([{ expr, sources }]);
}

export function isArithmeticSign(expr: Expr | undefined): boolean {
  return expr?.kind === 'text' && ARITHMETIC.has(expr.word);
}

/** Whether the expression has only ROWNUM, literals, binds, arithmetic and numeric functions. */
export function isArithmetic({ expr, sources }: Origin): boolean {
  const rounded = insideIntegerCast(expr);
  if (rounded) return isArithmetic({ expr: rounded, sources });
  switch (expr.kind) {
    case 'rownum':
    case 'bind':
    case 'literal':
      return true;
    case 'text':
      return isArithmeticSign(expr);
    case 'column':
      return findDefinition(expr, sources)?.counter === 'numeric';
    case 'term':
      return !!expr.means && isArithmetic({ expr: expr.means, sources });
    case 'subquery': {
      const origins = originsOf({ expr, sources });
      return origins.length > 0 && origins.every(isArithmetic);
    }
    case 'call':
    case 'group':
    case 'sequence':
      if (expr.kind === 'call' && !NUMERIC_CALLS.test(expr.name.word)) return false;
      return expr.parts.every((part) => isArithmetic({ expr: part, sources }));
    default:
      return false;
  }
}
