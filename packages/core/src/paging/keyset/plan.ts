// Turns a sorted query into the statements that read it from a cursor. Each is the query with the keys'
// text as hidden columns, the keyset condition from `conditions.ts` in its WHERE, and a LIMIT.

import { hasStar, namingSelect } from '../../analyze/columns.js';
import { flatSources, onlyView, viewOf } from '../../analyze/sources.js';
import { Refusal } from '../../errors.js';
import type { Target } from '../../pipeline/run.js';
import { column, integer, operation } from '../../tree/build.js';
import { allOf, andAlso, conjuncts, NEVER } from '../../tree/conditions.js';
import type { Expr, Limit, Name, Query, Script, Select, SortKey } from '../../tree/nodes.js';
import type { Operand, PagingEngine } from '../engine.js';
import type { HasColumn } from '../shared/column-probes.js';
import { HiddenNames, isHidden } from '../shared/hidden-columns.js';
import { expose, refuseUnselected, resultName, withItems } from '../shared/inline-view.js';
import { findSort, refuseLock, type ResolvedKey } from '../shared/sort.js';
import { bindOf, BoundedCache, printUnbound, type UnboundSql } from '../shared/sql-text.js';
import { limitsRowsInside, readsClock } from '../shared/volatility.js';
import { commonTo, equalTo, segmentsAfter, substitute, type KeyBound } from './conditions.js';
import { fingerprintOf } from './cursor.js';
import { KeyColumns, type KeyLayout } from './key-columns.js';
import { filtersInPlace, mayComeFromUnion, outsideView, type HidesUnion } from './placement.js';
import { addTieBreakers } from './ties.js';

/** A row's keys, ready to be bound. Undefined stands for NULL. */
export type Operands = readonly (Operand | undefined)[];

export type KeysetSql = UnboundSql & KeyLayout;

/** A plan holds no values, so all calls with one query text share it. */
export class KeysetPlan {
  /** The query's own LIMIT and OFFSET. */
  readonly limit: Limit | undefined;
  readonly limitsRowsInside: boolean;
  readonly fingerprint: (bindings: readonly unknown[]) => number;
  readonly keyColumns: KeyColumns;
  /**
   * Whether many rows of the last page shared a first key. Then a UNION ALL of ranges is faster than
   * `a >= ? AND (a > ? OR b > ?)`, which reads every row that shares `a`. Both give the same rows.
   */
  firstKeyRepeats = true;

  private readonly block: Select;
  readonly keys: readonly ResolvedKey[];
  /** Each key as it is compared with a cursor's value. */
  private readonly compared: readonly Expr[];
  /** The block as a branch of a union of ranges, and its keys as that union's columns. */
  private readonly branch?: { readonly block: Select; readonly columns: readonly Name[] };
  private readonly statements = new BoundedCache<readonly KeysetSql[]>(40);

  constructor(
    sql: string,
    private readonly script: Script,
    private readonly target: Target,
    readonly engine: PagingEngine,
    has: HasColumn,
    hidesUnion: HidesUnion,
  ) {
    const { dialect } = target;
    const query = script.statements[0]!;
    refuseLock(query, dialect);
    // MariaDB's `rownum()` counts the rows that pass WHERE, as a limit does.
    const hasCounter = /\brownum\(/i.test(sql);
    this.limit = 'limit' in query ? query.limit : undefined;
    this.limitsRowsInside = hasCounter || limitsRowsInside(query, dialect);
    const names = new HiddenNames(sql);
    const sorted = findSort(query, dialect, names, has, (found) => addTieBreakers(found, target));
    const sources = flatSources(sorted.block.from);
    if (sorted.keys.some(({ value }) => readsClock({ expr: value, sources }))) {
      const message =
        'A sort key reads the clock, so each page would have other keys. Bind the time, and keep it for all pages.';
      throw new Refusal('UNSUPPORTED_SHAPE', message, sorted.block.at);
    }
    const isInPlace = !hasCounter && filtersInPlace(sorted, dialect);
    ({ block: this.block, keys: this.keys } = isInPlace
      ? sorted
      : outsideView(sorted, dialect, names));
    const values = this.keys.map(({ value }) => value);
    for (const value of values) refuseUnselected(value, this.block);
    const { unions } = engine;
    this.compared = values.map((value) =>
      unions && mayComeFromUnion(value, this.block, hidesUnion)
        ? substitute(unions.key, { K: value })
        : value,
    );
    this.fingerprint = fingerprintOf(this.keys, dialect);
    const { lock, tail, into, from } = this.block;
    // In a union of ranges, each branch would work a view out again.
    const readsView = from.some(viewOf);
    if (engine.rangeUnion && !lock && !tail && !into && !readsView) {
      this.branch = expose(this.block, values, dialect, names);
    }
    const columns = values.map((value) => ({
      value,
      hidden: names.fresh(),
      own: resultName(value, this.block, dialect),
    }));
    this.keyColumns = new KeyColumns(columns, this.engine, dialect);
  }

  /** The statements for the next `count` rows, to be run in turn until there are enough. */
  rowsBetween(
    start: Operands | undefined,
    stop: Operands | undefined,
    backwards: boolean,
    count: number,
  ): readonly KeysetSql[] {
    const { firstKeyRepeats } = this;
    const { seeks } = this.engine;
    return this.statements.get(
      `${backwards} ${count} ${firstKeyRepeats} ${this.keyColumns.mode} ${shapeOf(start)} to ${shapeOf(stop)}`,
      () => {
        const later = start && segmentsAfter(this.bounds(start, 'a', backwards), seeks);
        const earlier = stop && segmentsAfter(this.bounds(stop, 'b', !backwards), seeks).reverse();
        const segments = later && earlier ? commonTo(later, earlier) : (later ?? earlier);
        // A job sends at least one statement, since its rows must pass the builder's plugins.
        if (!segments?.length) {
          return [this.print(this.select(this.block, segments && NEVER, backwards, count))];
        }
        return segments.map(({ condition, ranges }) =>
          this.print(
            ranges && this.branch && firstKeyRepeats
              ? this.union(ranges, backwards, count)
              : this.select(this.block, condition, backwards, count),
          ),
        );
      },
    );
  }

  /** The statement for up to two rows that tie with both of these. */
  rowsEqualTo(a: Operands, b: Operands): UnboundSql {
    return this.statements.get(`${shapeOf(a)} = ${shapeOf(b)}`, () => {
      const condition = allOf(
        [...this.bounds(a, 'a', false), ...this.bounds(b, 'b', false)].map(equalTo),
      );
      return [this.print(this.select({ ...this.block, lock: undefined }, condition, false, 2))];
    })[0]!;
  }

  /** The bind slots are named `a0`, `a1` and so on for one row, and `b0` for a second. */
  private bounds(operands: Operands, slotPrefix: string, backwards: boolean): KeyBound[] {
    return this.keys.map((key, index) => {
      const direction = directionOf(key, backwards);
      const descends = direction.includes('desc');
      const nullsLast = direction.includes('nulls')
        ? direction.endsWith('last')
        : descends !== !!this.engine.nullsAreHigh;
      const operand = operands[index];
      return {
        key: this.compared[index]!,
        descends,
        nulls: key.isNeverNull ? 'none' : nullsLast ? 'last' : 'first',
        operand: operand && {
          value: substitute(operand.sql, { K: key.value, V: bindOf(slotPrefix + index) }),
          comparison: operand.comparison,
        },
      };
    });
  }

  private select(
    block: Select,
    condition: Expr | undefined,
    backwards: boolean,
    count: number,
  ): Select {
    const { pushdownBarrier } = this.engine;
    const barrier = pushdownBarrier && substitute(pushdownBarrier, { K: this.keys[0]!.value });
    const filter = condition && barrier ? operation('or', [condition, barrier]) : condition;
    return {
      ...withItems(block, this.keyColumns.items(), this.target.dialect),
      where: andAlso(block.where, conjuncts(filter)),
      orderBy: this.keys.map((key) => ({ expr: key.expr, direction: directionOf(key, backwards) })),
      limit: limitTo(count),
    };
  }

  private union(ranges: readonly Expr[], backwards: boolean, count: number): Query {
    const { block, columns } = this.branch!;
    const parenthesised = this.engine.rangeUnion === 'limited';
    const branches = ranges.map((range, index) => {
      const query = { ...this.select(block, range, backwards, count), with: undefined };
      return {
        operator: index > 0 ? 'union all' : '',
        query: parenthesised ? query : { ...query, orderBy: [], limit: undefined },
        parenthesised,
      };
    });
    const orderBy = this.keys.map((key, index) => {
      // SQLite looks for a name that is no alias among the tables' columns, where it may be ambiguous.
      const isOwnName =
        !parenthesised && key.value.kind === 'column' && key.value.name.key === columns[index]!.key;
      return {
        expr: isOwnName ? key.value : column(undefined, columns[index]!),
        direction: directionOf(key, backwards),
      };
    });
    return {
      kind: 'compound',
      at: block.at,
      with: block.with,
      branches,
      orderBy,
      limit: limitTo(count),
    };
  }

  private print(query: Query): KeysetSql {
    const { routes, sortsWhole } = this.keyColumns;
    const { prefix = '', hint } = (sortsWhole && this.engine.longKeys) || {};
    const statement =
      hint && query.kind === 'select' ? { ...query, hint: query.hint ?? hint } : query;
    const { sql, slots } = printUnbound({ ...this.script, statements: [statement] }, this.target);
    return {
      sql: prefix + sql,
      slots,
      routes,
      sortsWhole,
      hiddenCount: countHidden(namingSelect(query)),
    };
  }
}

function countHidden(block: Select | undefined): number {
  if (!block) return 0;
  const passed = hasStar(block) ? countHidden(namingSelect(onlyView(block))) : 0;
  return passed + block.items.filter(({ alias }) => isHidden(alias)).length;
}

function shapeOf(operands: Operands | undefined): string {
  return operands?.map((operand) => operand?.comparison ?? operand?.sql ?? 'null').join() ?? '';
}

function limitTo(count: number): Limit {
  return { count: integer(count) };
}

/** A key's direction for reading forwards or backwards. */
function directionOf({ direction }: SortKey, backwards: boolean): string {
  if (!backwards) return direction;
  const reversed = direction.includes('desc') ? 'asc' : 'desc';
  if (!direction.includes('nulls')) return reversed;
  return `${reversed} nulls ${direction.endsWith('last') ? 'first' : 'last'}`;
}
