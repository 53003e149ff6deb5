// Ports CONNECT BY. The other files of this folder add the order, the cycles and the pseudocolumns.

import { isPlain } from '../../analyze/shape.js';
import {
  ascending,
  column,
  holds,
  phrase,
  plainName,
  select,
  table,
  unionAll,
  view,
} from '../../tree/build.js';
import { allOf, choose, conjuncts, NEVER } from '../../tree/conditions.js';
import {
  Holds,
  type Cte,
  type Expr,
  type Hierarchy,
  type Name,
  type Source,
} from '../../tree/nodes.js';
import { mapSources } from '../../tree/walk.js';
import { portFilter } from '../expressions/conditions.js';
import { portValue } from '../expressions/values.js';
import { DUAL } from '../idioms.js';
import { collatedKey } from '../operations/differences.js';
import { isVolatile } from '../operations/reuse.js';
import { argumentsOf, columnsIn, nodesIn, someNode } from '../read/parts.js';
import { ownersOf } from '../resolve/owners.js';
import type { Intercept, Scope } from '../resolve/scope.js';
import { caseWhen, sql } from '../values/template.js';
import { nullable, valueOf, whole, type Value } from '../values/value.js';
import { WalkColumns, type WalkColumn } from './columns.js';
import { isLevel, isPrior, mayEnd, watchCycles, type Cycles } from './cycles.js';
import { depthFirst, type Order, type Siblings } from './order.js';
import { readPseudocolumn } from './pseudocolumns.js';
import { asSeries } from './series.js';

/**
 * CONNECT BY as a recursive CTE, in a view that gives its rows depth first.
 *
 *     SELECT name FROM t START WITH boss IS NULL CONNECT BY PRIOR id = boss
 *     SELECT name FROM (WITH RECURSIVE w AS (
 *       SELECT id, name, ARRAY[id] path FROM t WHERE boss IS NULL UNION ALL
 *       SELECT t.id, t.name, path || t.id FROM t, w WHERE w.id = t.boss) SELECT * FROM w ORDER BY path)
 */
export class HierarchyWalk {
  /**
   * WHERE's conditions other than joins. Oracle tests them after the walk, and the joins before it.
   */
  readonly filters: readonly Expr[];
  /** The scope of the block's other clauses, which read the rows of the finished walk. */
  readonly rowScope: Scope;
  readonly columns: WalkColumns;
  readonly level: WalkColumn;
  private readonly joins: readonly Expr[];
  readonly cycles: Cycles | undefined;
  private readonly order: Order = {};
  private readonly isOneRow: boolean;
  /** A column has been added that depends on a row's ancestors. */
  looksBack = false;

  constructor(
    readonly written: Hierarchy,
    readonly from: readonly Source[],
    conditions: readonly Expr[],
    isOrderUsed: boolean,
    readonly scope: Scope,
  ) {
    const { port, relations } = scope;
    const { connectBy } = written;
    this.isOneRow = relations.every(({ shape }) => shape.isSingleRow);
    const isJoin = (each: Expr): boolean =>
      relations.length > 1 && !someNode(each, isLevel) && ownersOf(columnsIn(each), scope).size > 1;
    this.filters = conditions.filter((each) => !isJoin(each));
    this.joins = conditions.filter(isJoin).map((each) => portFilter(each, scope));
    this.columns = new WalkColumns(port);
    this.level = this.columns.add(
      'level',
      () => whole(1),
      (parent) => valueOf('integer', sql`${parent} + 1`),
    );

    const priors = nodesIn(connectBy)
      .filter(isPrior)
      .map((prior) => this.inRoot(argumentsOf(prior)[0]!));
    // `PRIOR SYS_GUID() IS NOT NULL` is the known way to make every row differ from its ancestors.
    const mayRepeat = priors.length > 0 && !priors.some(({ expr }) => isVolatile(expr));
    if (priors.length === 0 && !mayEnd(connectBy)) {
      throw port.refusal(
        'UNSUPPORTED_SHAPE',
        'This CONNECT BY never ends. Add PRIOR, or a bound such as LEVEL <= n.',
      );
    }
    this.cycles = mayRepeat ? watchCycles(this.columns, connectBy, priors, scope) : undefined;
    if (isOrderUsed && !this.isOneRow) {
      this.order = depthFirst(
        port,
        this.columns,
        this.level,
        this.siblings((key) => this.inRoot(key)),
        this.siblings((key) => this.inChild(key)),
      );
    }
    const carry = (value: Value): Value =>
      this.finished(
        this.columns.add(
          JSON.stringify(value.expr),
          () => value,
          () => value,
        ),
        value,
      );
    this.rowScope = scope.with({ carry, intercept: (expr) => readPseudocolumn(expr, this) });
  }

  /** The view that takes the place of the block's FROM. */
  source(): Source {
    const { columns, scope, written, cycles } = this;
    const { port } = scope;
    const startWith =
      written.startWith && portFilter(written.startWith, this.scopeUnder(undefined));
    const roots = [...this.joins, ...conjuncts(startWith)];
    const series = this.isOneRow && !this.looksBack && asSeries(this, roots);
    if (series) return view(series, columns.view);

    const isChild = this.childOf(columns.cte);
    const inherited = cycles && columns.read(cycles.column, columns.cte);
    const steps = columns.all.map(({ step }) => step);
    if (cycles && !written.noCycle) {
      // The error is raised where LEVEL is worked out, since no planner can leave that out.
      const failure = port.engine.fail(
        'CONNECT BY loop in user data, at level',
        columns.read(this.level, columns.cte),
      );
      steps[0] = port.engine.toInteger(caseWhen(cycles.isClosedBy(inherited!), failure, steps[0]!));
    }
    const views: Cte[] = [];
    const from = mapSources(this.from, (source) => this.defineOnce(source, views));
    const start = select(
      columns.all.map(({ start: expr }) => ({ expr })),
      from,
      { where: allOf(roots) },
    );
    const step = select(
      steps.map((expr) => ({ expr })),
      [table(columns.cte), ...from.map((each, index) => (index ? each : { ...each, joiner: ',' }))],
      {
        where: allOf([...isChild, ...(cycles && written.noCycle ? [this.isOpen(inherited!)] : [])]),
      },
    );
    const names = columns.all.map(({ name }) => name);
    const recursion = {
      name: columns.cte,
      columns: names,
      query: { ...unionAll(start, step), orderBy: this.order.queue ?? [] },
    };
    const sortKey =
      this.order.path ?? (this.isOneRow && this.mayLoseOrder() ? this.level : undefined);
    port.found.settings.add('deepRecursion');
    if (!this.isOneRow) port.found.settings.add('wideRecursion');
    const rows = select(
      names.map((name) => ({ expr: column(columns.cte, name) })),
      [table(columns.cte)],
      {
        at: port.at,
        with: { recursive: true, ctes: [...views, recursion] },
        orderBy: sortKey ? [ascending(column(columns.cte, sortKey.name))] : [],
      },
    );
    return view(rows, columns.view);
  }

  /** MariaDB keeps rows in the order that they came in only while all are of one length. */
  private mayLoseOrder(): boolean {
    const { views, numbering } = this.scope.port.dialect;
    const hasText = this.columns.all.some(
      ({ value }) => value.kind === 'text' || value.kind === 'unknown',
    );
    return views.order !== 'kept' || (!!numbering.counterFunction && hasText);
  }

  /** FROM is written for the roots and for the step, so a view in it becomes a CTE. */
  private defineOnce(source: Source, views: Cte[]): Source {
    const { relation } = source;
    if (relation.kind !== 'view' || relation.query === DUAL) return source;
    const { query } = relation;
    const { port } = this.scope;
    // Merged into the step, a mere filter of a table can use that table's index.
    const isMergeable =
      query.kind === 'select' &&
      isPlain(query) &&
      !query.limit &&
      !holds(query.where, Holds.rownum) &&
      query.from.every((each) => each.relation.kind === 'table');
    const name = port.fresh('view');
    views.push({
      name,
      query,
      modifier: isMergeable && port.dialect.recursion.materialized ? 'not materialized' : undefined,
    });
    return { ...source, relation: { kind: 'table', path: [name] } };
  }

  /**
   * The scope in which a row of FROM is a child of the row of `parent`, or a root if there is none.
   */
  private scopeUnder(parent: Name | undefined): Scope {
    const { columns, scope } = this;
    const intercept: Intercept = (expr, { port }) => {
      if (isLevel(expr) || (expr.kind === 'rownum' && parent)) {
        if (expr.kind === 'rownum' && !this.isOneRow) {
          throw port.refusal(
            'MISPLACED_ROWNUM',
            'ROWNUM in CONNECT BY is ported only over one row, such as that of dual. Use LEVEL.',
          );
        }
        return parent ? valueOf('integer', sql`${columns.read(this.level, parent)} + 1`) : whole(1);
      }
      if (!isPrior(expr)) return undefined;
      return parent
        ? columns.read(this.ownValue(argumentsOf(expr)[0]!), parent)
        : this.noValue(argumentsOf(expr)[0]!);
    };
    return scope.with({ intercept });
  }

  inRoot(expr: Expr): Value {
    return portValue(expr, this.scopeUnder(undefined));
  }

  inChild(expr: Expr): Value {
    return portValue(expr, this.scopeUnder(this.columns.cte));
  }

  /** A NULL of the expression's type. */
  noValue(expr: Expr): Value {
    const value = this.inRoot(expr);
    return nullable(value.kind, caseWhen(NEVER, value));
  }

  /** The column that carries each row's own value of the expression, for its children's PRIOR. */
  ownValue(expr: Expr): WalkColumn {
    const value = this.inRoot(expr);
    return this.columns.add(
      JSON.stringify(value.expr),
      () => value,
      () => this.inChild(expr),
    );
  }

  /** Reads a column from the finished walk. It can be NULL if `like` can, or else if its root can. */
  finished(carried: WalkColumn, like?: Value): Value {
    return {
      ...this.columns.read(carried, this.columns.view),
      nullable: (like ?? carried.value).nullable,
    };
  }

  /** The conditions under which a row of FROM is a child of the row of `parent`. */
  childOf(parent: Name): Expr[] {
    return [
      ...this.joins,
      ...conjuncts(portFilter(this.written.connectBy, this.scopeUnder(parent))),
    ];
  }

  /** The condition that a child closes no cycle. */
  isOpen(inherited: Value): Expr {
    return phrase`${choose(this.cycles!.isClosedBy(inherited), 1, 0)} = 0`;
  }

  private siblings(portKey: (key: Expr) => Value): Siblings {
    const [relation, other] = this.scope.relations;
    const keys = this.written.siblings.map(({ expr, direction }) => ({
      value: collatedKey(this.scope.port, portKey(expr), 'order'),
      direction,
    }));
    const uniques = (other ? [] : relation!.shape.keys).flatMap(([key, second]) =>
      second ? [] : (relation!.field(plainName(key!))?.value ?? []),
    );
    return {
      keys,
      unique: uniques.find((each) => each.kind === 'integer' && !each.nullable),
    };
  }
}
