import * as fc from 'fast-check';

// Random statements whose result Oracle's rule fixes. To that end every sort is total, and rows in
// an order that is the engine's choice (grouped, distinct, a union) are never counted.

const cell = fc.option(fc.integer({ min: 0, max: 6 }), { freq: 5 });

export const tablesArbitrary = fc.record({
  t: fc.uniqueArray(fc.record({ id: fc.integer({ min: 1, max: 12 }), a: cell, rn: cell }), {
    selector: (row) => row.id,
    maxLength: 9,
    size: 'max',
  }),
  // Few values, so that whole rows repeat.
  u: fc.array(fc.record({ a: cell, row_id: fc.integer({ min: 1, max: 2 }) }), {
    maxLength: 7,
    size: 'max',
  }),
});

export const COLUMNS = { t: ['id', 'a', 'rn'], u: ['a', 'row_id'] };
const NEVER_NULL = ['id', 'row_id'];
const ROWNUM = { type: 'rownum' };
const OPERATORS = ['<=', '<=', '<', '=', '<>', '>', '>='];
const number = (value, isBind = false) => ({ type: 'number', value, isBind });
const arithmetic = (operator, left, right) => ({ type: 'arithmetic', operator, left, right });
const compare = (operator, left, right) => ({ type: 'compare', operator, left, right });
const halved = (value) => arithmetic('ceil', value, number(2));
const allOf = (parts) => (parts.length > 1 ? { type: 'and', parts } : parts[0]);

export class Generator {
  names = 0;

  constructor(draw) {
    this.below = (count) => draw(fc.nat, count - 1);
  }

  chance = (percent) => this.below(100) >= 100 - percent;
  pick = (options) => options[this.below(options.length)];
  oneOf = (...makers) => this.pick(makers.filter(Boolean))();
  some = (most, make) => Array.from({ length: 1 + this.below(most) }, make);
  name = (prefix) => `${prefix}${++this.names}`;

  bound() {
    if (this.chance(85)) return number(this.below(7), this.chance(50));
    return number(this.pick([null, -1, 2.5, '3', 1e10]), true);
  }

  counter() {
    if (this.chance(75)) return ROWNUM;
    return arithmetic(
      this.pick(['+', '-', '*', 'mod', 'ceil', 'floor']),
      ROWNUM,
      number(1 + this.below(3)),
    );
  }

  /** `scope` has `own` columns, `outer` ones, the `depth` left, and whether ROWNUM `counts` here. */
  value(scope) {
    const column = () => this.pick(scope.own).value;
    const exact = scope.own.filter(({ isExact }) => isExact);
    const leaf = () => (scope.counts && this.chance(50) ? this.counter() : column());
    return this.oneOf(
      column,
      leaf,
      leaf,
      () => arithmetic(this.pick(['+', '-']), leaf(), column()),
      () => ({
        type: 'case',
        when: this.atom({ ...scope, depth: 0 }),
        then: leaf(),
        otherwise: column(),
      }),
      scope.depth > 0 && (() => this.scalar(scope)),
      exact.length > 0 && (() => halved(this.pick(exact).value)),
      scope.depth > 0 && (() => halved(this.lastNumber(scope))),
    );
  }

  /** `(SELECT MAX(ROWNUM) FROM ...)`, which must not divide as an integer. */
  lastNumber(scope) {
    const { from } = this.source({ ...scope, depth: 0 });
    const items = [{ name: this.name('c'), value: { type: 'aggregate', name: 'max', of: ROWNUM } }];
    return { type: 'scalar', query: { type: 'select', from, items } };
  }

  /** An aggregate over the column that a write sets, in the rows that are related to its own. */
  overOwnTable(table, own) {
    const alias = this.name('s');
    const inner = (name) => ({ type: 'column', source: alias, name });
    const related = compare(
      this.pick(OPERATORS),
      inner(this.pick(COLUMNS[table])),
      this.pick(own).value,
    );
    const value = { type: 'aggregate', name: this.pick(['count', 'sum', 'max']), of: inner('a') };
    const items = [{ name: this.name('c'), value }];
    return {
      type: 'scalar',
      query: { type: 'select', from: { table, alias }, items, where: related },
    };
  }

  subquery(scope, shape) {
    const outer = this.chance(60) ? [...scope.outer, ...scope.own] : [];
    return this.query({ depth: scope.depth - 1, outer, shape }).query;
  }

  scalar(scope) {
    return { type: 'scalar', query: this.subquery(scope, this.pick(['aggregate', 'firstRow'])) };
  }

  rownumAtom(scope) {
    const against = (right) => compare(this.pick(OPERATORS), this.counter(), right);
    return this.oneOf(
      () => compare('<=', ROWNUM, this.bound()),
      () => compare('<=', ROWNUM, this.bound()),
      () => against(this.bound()),
      () => compare(this.pick(OPERATORS), this.bound(), ROWNUM),
      () => ({ type: 'between', of: ROWNUM, low: number(this.below(3)), high: this.bound() }),
      () => ({
        type: 'inList',
        of: ROWNUM,
        list: [number(1), ...this.some(3, () => this.bound())],
      }),
      () =>
        compare(
          this.pick(OPERATORS),
          arithmetic(this.pick(['+', '*']), ROWNUM, this.pick(scope.own).value),
          number(String(this.below(12)), true),
        ),
      () => against(this.pick([...scope.own, ...scope.outer]).value),
      scope.depth > 0 && (() => against(this.scalar(scope))),
    );
  }

  atom(scope) {
    if (scope.counts && this.chance(55)) return this.rownumAtom(scope);
    const own = () => this.pick(scope.own).value;
    // A bare equality with an outer column could get an automatic index, and so another scan order.
    const correlated = () =>
      compare(
        this.pick(OPERATORS),
        arithmetic('+', own(), number(0)),
        this.pick(scope.outer).value,
      );
    const small = () => number(this.below(7), this.chance(50));
    const counters = scope.own.filter(({ isCounter }) => isCounter);
    const paged = () => this.pick(counters).value;
    return this.oneOf(
      () => compare(this.pick(OPERATORS), own(), small()),
      () => ({ type: 'isNull', of: own() }),
      () => compare(this.pick(OPERATORS), this.value({ ...scope, depth: 0 }), small()),
      scope.outer.length > 0 && correlated,
      scope.outer.length > 0 && correlated,
      counters.length > 0 && (() => compare(this.pick(OPERATORS), paged(), this.bound())),
      counters.length > 0 &&
        (() => ({ type: 'between', of: paged(), low: small(), high: this.bound() })),
      scope.depth > 0 && (() => this.subqueryTest(scope)),
    );
  }

  subqueryTest(scope) {
    const of = scope.counts && this.chance(20) ? ROWNUM : this.pick(scope.own).value;
    const test = this.chance(50)
      ? { type: 'exists', query: this.subquery(scope, 'any') }
      : { type: 'inQuery', of, query: this.subquery(scope, 'oneColumn') };
    // As a join, it could change the scan order of an unsorted table. A sorted view must keep its own.
    return scope.isSorted
      ? test
      : compare(
          '=',
          { type: 'case', when: test, then: number(1), otherwise: number(0) },
          number(1),
        );
  }

  condition(scope, levels = 2) {
    if (levels === 0 || this.chance(60)) return this.atom(scope);
    const part = () => this.condition(scope, levels - 1);
    const type = this.pick(['or', 'or', 'and', 'not']);
    return type === 'not' ? { type, of: part() } : { type, parts: [part(), ...this.some(2, part)] };
  }

  source({ depth, outer }, needsOrder) {
    const alias = this.name('s');
    const describe = (columns) =>
      columns.map((each) => ({
        ...each,
        value: { type: 'column', source: alias, name: each.name },
      }));
    if (depth <= 0 || this.chance(30)) {
      const table = this.pick(['t', 't', 'u']);
      const columns = COLUMNS[table].map((name) => ({
        name,
        neverNull: NEVER_NULL.includes(name),
      }));
      return { from: { table, alias }, own: describe(columns), order: 'scan' };
    }
    const isCte = this.chance(15);
    const view = this.query({
      depth: depth - 1,
      outer: isCte || this.chance(50) ? [] : outer,
      shape: needsOrder ? 'ordered' : 'any',
    });
    return {
      from: { query: view.query, alias, cte: isCte && this.name('cte') },
      own: describe(view.columns),
      order: view.order,
    };
  }

  union({ depth, outer }) {
    const branches = [0, 1].map(() => this.query({ depth: depth - 1, outer, shape: 'oneColumn' }));
    const [{ name }] = branches[0].columns;
    branches[1].query.items[0].name = name;
    const isExact = branches.some((each) => each.columns[0].isCounter);
    const query = {
      type: 'union',
      all: this.chance(60),
      branches: branches.map((each) => each.query),
    };
    return { query, columns: [{ name, isExact }], order: 'none' };
  }

  /** Returns the query, its columns, and its order: `sorted`, `scan` or `none`. */
  query({ depth, outer, shape }) {
    if (shape === 'any' && depth > 0 && this.chance(8)) return this.union({ depth, outer });
    const { from, own, order } = this.source(
      { depth, outer },
      shape === 'firstRow' || this.chance(80),
    );
    const scope = { own, outer, depth, counts: order !== 'none', isSorted: order === 'sorted' };
    const conditions = this.chance(75) ? this.some(2, () => this.condition(scope)) : [];
    if (shape === 'firstRow') conditions.push(compare('=', ROWNUM, number(1)));
    const query = { type: 'select', from, where: allOf(conditions) };
    const item = (value) => ({ name: this.name('c'), value });
    const flat = { ...scope, depth: 0 };
    const aggregate = () =>
      item({
        type: 'aggregate',
        name: this.pick(['count', 'sum', 'max']),
        of: this.value({ ...flat, outer: [] }),
      });

    if (shape === 'aggregate') return { query: { ...query, items: [aggregate()] } };
    const isSingle = shape === 'firstRow' || shape === 'oneColumn';
    if (!isSingle && this.chance(12)) {
      const groupBy =
        scope.counts && this.chance(30)
          ? arithmetic('mod', ROWNUM, number(2))
          : this.pick(own).value;
      const items = [item(groupBy), aggregate()];
      return this.finish({ ...query, groupBy, items }, items, items, 'none', shape);
    }

    const items = isSingle
      ? [item(scope.counts && this.chance(20) ? ROWNUM : this.value(scope))]
      : this.some(2, () =>
          item(this.chance(35) && scope.counts ? this.counter() : this.value(scope)),
        );
    if (!isSingle && this.chance(12)) {
      const ranked =
        scope.counts && this.chance(30) ? ROWNUM : { type: 'coalesce', of: this.pick(own).value };
      items.push(item(this.chance(50) ? { type: 'total' } : { type: 'rank', of: ranked }));
    }
    // A window may reorder rows that have no sort to keep.
    const losesOrder = items.some(
      ({ value }) => value.type === 'rank' || (value.type === 'total' && order !== 'sorted'),
    );
    if (!isSingle && this.chance(45)) {
      items.splice(this.below(items.length + 1), this.chance(40) ? items.length : 0, {
        isStar: true,
      });
    }
    const columns = items.flatMap((each) =>
      each.isStar
        ? own
        : [
            {
              ...each,
              isCounter:
                each.value === ROWNUM ||
                (each.value.left === ROWNUM && each.value.right.type === 'number'),
              neverNull: each.value === ROWNUM,
            },
          ],
    );
    if (!isSingle && this.chance(8)) {
      return this.finish({ ...query, items, distinct: true }, columns, undefined, 'none', shape);
    }
    const keys = [
      ...own,
      ...(scope.counts && columns.some(({ value }) => JSON.stringify(value).includes('rownum'))
        ? [{ value: ROWNUM, neverNull: true }]
        : []),
    ];
    return this.finish({ ...query, items }, columns, keys, losesOrder ? 'none' : order, shape);
  }

  /** Perhaps sorts by all of `keys` in some order, and perhaps then cuts. */
  finish(query, columns, keys, order, shape) {
    const described = columns.map(({ name, neverNull, isCounter }) => ({
      name,
      neverNull,
      isCounter,
    }));
    const mustSort = shape === 'ordered' && order === 'none';
    if (!keys && mustSort) return this.query({ depth: 0, outer: [], shape });
    if (!keys || !(mustSort || this.chance(shape === 'ordered' ? 60 : 30))) {
      return { query, columns: described, order };
    }
    const rest = [...keys];
    const orderBy = keys.map(() => {
      const [{ value, neverNull }] = rest.splice(this.below(rest.length), 1);
      return {
        value: neverNull ? value : { type: 'coalesce', of: value },
        descending: this.chance(50),
      };
    });
    const cut =
      shape !== 'firstRow' && this.chance(12)
        ? { offset: this.below(3), limit: 1 + this.below(4) }
        : {};
    return { query: { ...query, orderBy, ...cut }, columns: described, order: 'sorted' };
  }

  write() {
    const { from, own } = this.source({ depth: 0, outer: [] });
    const scope = { own, outer: [], depth: this.below(2), counts: true };
    const where = allOf(this.some(2, () => this.condition(scope)));
    const value = () =>
      this.chance(30) ? this.overOwnTable(from.table, own) : this.value({ ...scope, depth: 0 });
    const set = this.chance(60) ? { name: 'a', value: value() } : undefined;
    return { type: 'write', table: from.table, alias: from.alias, where, set };
  }
}
