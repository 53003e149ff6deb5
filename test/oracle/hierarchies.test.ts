import { expect } from 'chai';
import { IS_FULL_RUN, RUNS as STATEMENTS, SEED } from '../support/effort.js';
import { embeddedPostgres, enginesAndMysql } from '../support/engines.js';
import { inAnyOrder } from '../support/results.js';
import { chooser } from './model/random.js';
import { Loop, orderBy, TooLong, walk } from './model/walk.js';
import { failure, knexAdapter } from './support.js';

/** Fewer would meet no loop. */
const RUNS = Math.max(STATEMENTS, 30);
const RUNS_PER_TABLE = 10;
const eq = (a, b) => a !== null && a === b;

// Each piece of SQL stands beside its meaning.

const SOURCES = [
  ['node', (rows) => rows],
  ['node', (rows) => rows],
  ['(SELECT * FROM node WHERE NVL(w, 0) <> 2)', (rows) => rows.filter(({ w }) => w !== 2)],
  ['node JOIN kind ON kind_tag = tag', joined],
  ['kind, node', joined, 'kind_tag = tag'],
  [
    'node, kind',
    (rows) => [...joined(rows), ...rows.filter(({ tag }) => !KINDS.includes(tag))],
    'tag = kind_tag(+)',
  ],
];
const KINDS = ['a', 'b', 'b', 'ab'];
function joined(rows) {
  return rows.flatMap((row) => KINDS.filter((kind) => kind === row.tag).map(() => row));
}

const STARTS = [
  ['START WITH up IS NULL', ({ up }) => up === null],
  ['START WITH up IS NULL', ({ up }) => up === null],
  ['START WITH id = 1', ({ id }) => id === 1],
  [
    'START WITH id IN (SELECT MAX(id) FROM node) OR w = 1',
    ({ id, w }, all) => w === 1 || eq(id, Math.max(...all.map((row) => row.id ?? 0))),
  ],
  ['', () => true],
];

const down = (prior, row) => eq(prior.id, row.up);
const LINKS = [
  ['PRIOR id = up', down, ({ id }) => id],
  ['up = PRIOR id', down, ({ id }) => id],
  ['PRIOR up = id', (prior, row) => eq(prior.up, row.id), ({ up }) => up],
  [
    'PRIOR id = up AND LEVEL <= 3',
    (prior, row, level) => down(prior, row) && level <= 3,
    ({ id }) => id,
  ],
  [
    "PRIOR id = up AND tag <> 'a'",
    (prior, row) => down(prior, row) && row.tag !== null && row.tag !== 'a',
    ({ id }) => id,
  ],
  [
    'PRIOR id = up AND PRIOR w = w',
    (prior, row) => down(prior, row) && eq(prior.w, row.w),
    ({ id, w }) => `${id} ${w}`,
  ],
  [
    'PRIOR id + 1 = id',
    (prior, row) => prior.id !== null && prior.id + 1 === row.id,
    ({ id }) => id,
  ],
];

const FILTERS = [
  ['w > 0', ({ row }) => row.w > 0],
  ['LEVEL <> 2', ({ level }) => level !== 2],
  ['CONNECT_BY_ISLEAF = 1', ({ isLeaf }) => isLeaf],
];

/** Only rows that are the same in every column tie, and so do their subtrees. */
const SIBLING_ORDERS = [
  'id, up, tag, w',
  'w DESC, id, tag, up',
  'tag DESC, w NULLS FIRST, id DESC, up',
  'w DESC NULLS LAST, tag, id, up',
];

const OUTPUTS = [
  ['tag', ({ row }) => row.tag],
  ['PRIOR tag', ({ prior }) => prior?.tag ?? null],
  ['CONNECT_BY_ROOT id', ({ path }) => path[0].id],
  ['CONNECT_BY_ISLEAF', ({ isLeaf }) => isLeaf],
  ["SYS_CONNECT_BY_PATH(tag, '/')", ({ path }) => path.map(({ tag }) => `/${tag ?? ''}`).join('')],
  [
    "SYS_CONNECT_BY_PATH(w / 2, ' > ')",
    ({ path }) =>
      path.map(({ w }) => ` > ${w === null ? '' : `${w / 2}`.replace('0.', '.')}`).join(''),
  ],
  [
    "LPAD('-', LEVEL - 1, '-') || tag",
    ({ row, level }) => '-'.repeat(level - 1) + (row.tag ?? '') || null,
  ],
];

const PAGES = [
  [(sql) => `SELECT * FROM (${sql}) WHERE ROWNUM <= 4`, (rows) => rows.slice(0, 4)],
  [
    (sql) => `SELECT * FROM (SELECT t.*, ROWNUM rn FROM (${sql}) t WHERE ROWNUM <= 7) WHERE rn > 2`,
    (rows) => rows.map((row, index) => [...row, index + 1]).slice(2, 7),
  ],
];

/** A forest, or a graph with loops, repeated keys, NULL keys and identical rows. */
function randomTable({ pick, oneIn, below }) {
  const [isForest, count] = [oneIn(2), 1 + below(12)];
  const rows = Array.from({ length: count }, (_, index) => ({
    id: isForest ? index + 1 : oneIn(10) ? null : 1 + below(count),
    up: index === 0 || oneIn(5) ? null : 1 + below(isForest ? index : count),
    tag: pick(['a', 'b', 'ab', 'c', null]),
    w: pick([-1, 0, 1, 2, 10, null]),
  }));
  const isKeyed = isForest && oneIn(2);
  if (!isKeyed && oneIn(2)) rows.push(pick(rows));
  const shuffled = rows
    .map((row) => [below(100), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);
  return { rows: shuffled, script: scriptOf(shuffled, isKeyed) };
}

function scriptOf(rows, isKeyed) {
  const values = rows.map(
    (row) => `(${Object.values(row).map((value) => JSON.stringify(value).replaceAll('"', "'"))})`,
  );
  return `create table node (id integer ${isKeyed ? 'not null primary key' : ''}, up integer, tag varchar(5), w integer);
    create index node_up on node (up); insert into node values ${values};
    create table kind (kind_tag varchar(5)); insert into kind values ${KINDS.map((kind) => `('${kind}')`)};`;
}

/** A statement, and `expected`, which gives its rows or throws. */
function randomQuery({ pick, oneIn }, table) {
  const [from, rowsOf, join] = pick(SOURCES);
  const [start, isRoot] = pick(STARTS);
  const [link, connects, priorValues] = pick(LINKS);
  const [filter, keeps] = oneIn(3) ? pick(FILTERS) : [];
  const noCycle = oneIn(2);
  const order = !oneIn(3) && pick(SIBLING_ORDERS);
  const outputs = [
    ['LEVEL', ({ level }) => level],
    ['id', ({ row }) => row.id],
    ...OUTPUTS.filter(() => oneIn(3)),
  ];
  if (noCycle && oneIn(2)) outputs.push(['CONNECT_BY_ISCYCLE', ({ isCycle }) => isCycle]);
  if (order && oneIn(4)) outputs.push(['ROWNUM', (_, index) => index + 1]);
  const [paged, pageOf] = order && oneIn(3) ? pick(PAGES) : [];

  const where = [join, filter].filter(Boolean).join(' AND ');
  const sql =
    `SELECT ${outputs.map(([output], index) => `${output} o${index}`).join(', ')} FROM ${from}
    ${where && `WHERE ${where}`} ${start} CONNECT BY ${noCycle ? 'NOCYCLE' : ''} ${link}
    ${order ? `ORDER SIBLINGS BY ${order}` : ''}`.replace(/\s+/g, ' ');
  const rules = {
    startsWith: (row) => isRoot(row, table),
    connects,
    priorValues,
    noCycle,
    siblingOrder: order && orderBy(order),
  };
  function expected() {
    const visits = walk(rowsOf(table), rules, 400).filter(keeps ?? Boolean);
    const rows = visits.map((visit, index) => outputs.map(([, read]) => read(visit, index)));
    return pageOf?.(rows) ?? rows;
  }
  const normalize = order ? (rows) => rows : filter ? inAnyOrder : asForest;
  return { sql: paged?.(sql) ?? sql, expected, normalize, isPaged: Boolean(paged) };
}

/** Rows that came depth first, as nested text in which the order of siblings does not show. */
function asForest(rows) {
  const rest = [...rows];
  function siblings(level) {
    const found = [];
    while (rest[0]?.[0] === level) {
      found.push(`${JSON.stringify(rest.shift())} (${siblings(level + 1)})`);
    }
    return found.sort();
  }
  return [...siblings(1), ...rest];
}

for (const engine of enginesAndMysql) {
  describe(`the model of CONNECT BY, on ${engine.name}`, () => {
    let db;
    before(async () => {
      db = await knexAdapter.open(engine);
      // Compiling these plans would take far longer than running them.
      if (engine.dialect === 'postgres') await db.raw('set jit = off');
    });
    after(() => db.destroy());
    const run = async (sql) =>
      (await knexAdapter.asOracle(db).execute(sql, [], { outFormat: 4001 })).rows;
    /** Through the instance, so that it knows of the new tables at once. */
    async function load(script) {
      await engine.load(script);
      await knexAdapter.asOracle(db).schema();
    }

    async function check({ sql, expected, normalize, isPaged }) {
      let rows;
      try {
        rows = expected();
      } catch (error) {
        if (!(error instanceof Loop || error instanceof TooLong)) throw error;
        // Oracle may fill a page before it meets the loop.
        if (error instanceof TooLong || isPaged) return 'skipped';
        expect((await failure(() => run(sql))).message).to.match(/loop/i);
        return 'loop';
      }
      expect(JSON.stringify(normalize(await run(sql)))).to.equal(JSON.stringify(normalize(rows)));
      return rows.length > 1 ? 'rows' : 'few';
    }

    it('agrees on random forests and graphs', async () => {
      const choose = chooser(SEED);
      const [outcomes, faults] = [[], []];
      let table;
      for (let index = 0; index < RUNS; index++) {
        if (index % RUNS_PER_TABLE === 0) await load((table = randomTable(choose)).script);
        const query = randomQuery(choose, table.rows);
        try {
          outcomes.push(await check(query));
        } catch ({ message, actual, expected }) {
          const how = actual ? `${actual}\n  not ${expected}` : message.slice(-300);
          faults.push(`${query.sql}\n  on ${/values (.*);/.exec(table.script)[1]}\n  ${how}`);
        }
      }
      const shortest = faults.sort((a, b) => a.length - b.length).slice(0, 5);
      expect(faults.length, ['', ...shortest, ''].join('\n')).to.equal(0);
      expect(outcomes).to.include('loop');
      expect(outcomes.filter((each) => each === 'rows').length).to.be.above(RUNS / 3);
    });

    if (engine.dialect === 'mariadb') {
      it('loses no row of a walk that outgrows memory', async () => {
        await load(`create table wide (id integer primary key, up integer, tag varchar(250), key (up));
          insert into wide select seq, nullif((seq + 2) div 4, 0), 'x' from seq_1_to_200000;`);
        const sql =
          'SELECT COUNT(*), MAX(tag) FROM wide START WITH id = 1 CONNECT BY PRIOR id = up';
        expect(await run(sql)).to.deep.equal([[200_000, 'x']]);
      });
    }

    if (engine === embeddedPostgres && !IS_FULL_RUN) return;
    describe('past a depth of 1,000', () => {
      const DEPTH = 1200;
      // A chain, with a leaf beside every hundredth link.
      const chain = Array.from({ length: DEPTH }, (_, n) => ({
        id: n + 1,
        up: n || null,
        tag: 'a',
        w: 1,
      }));
      const leaves = chain
        .filter(({ id }) => id % 100 === 0)
        .map(({ id }) => ({ id: -id, up: id, tag: 'b', w: 2 }));
      const rules = {
        startsWith: ({ id }) => id === 1,
        connects: down,
        priorValues: ({ id }) => id,
        siblingOrder: orderBy('w'),
      };
      const WALK = 'FROM node START WITH id = 1 CONNECT BY PRIOR id = up';

      it('gives every row, in order, and pages them', async () => {
        await load(scriptOf([...leaves, ...chain], true));
        const visits = walk([...leaves, ...chain], rules, Infinity);
        const sql = `SELECT id, LEVEL l, LENGTH(SYS_CONNECT_BY_PATH(tag, '/')) p ${WALK} ORDER SIBLINGS BY w`;
        const rows = visits.map(({ row, level }) => [row.id, level, level * 2]);
        expect((await run(sql)).join(' ')).to.equal(rows.join(' '));
        const page = `SELECT id, l, p FROM (SELECT t.*, ROWNUM rn FROM (${sql}) t) WHERE rn BETWEEN 1199 AND 1204`;
        expect(await run(page)).to.deep.equal(rows.slice(1198, 1204));
      });

      it('finds a loop that long', async () => {
        await load(scriptOf([{ ...chain[0], up: DEPTH }, ...chain.slice(1)], true));
        expect((await failure(() => run(`SELECT COUNT(*) ${WALK}`))).message).to.match(/loop/i);
        const counts = `SELECT COUNT(*), SUM(CONNECT_BY_ISCYCLE) ${WALK.replace('PRIOR', 'NOCYCLE PRIOR')}`;
        expect(await run(counts)).to.deep.equal([[DEPTH, 1]]);
      });
    });
  });
}
