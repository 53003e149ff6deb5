import { expect } from 'chai';
import { IS_FULL_RUN, RUNS, SEED } from '../support/effort.js';
import { enginesAndMysql, familyOf } from '../support/engines.js';
import { formatDate, formatNumber } from './model/formats.js';
import { FUNCTIONS } from './model/functions.js';
import { evaluate, generator, render, sampleTable } from './model/generate.js';
import { chooser } from './model/random.js';
import { parseDate, Raises, Ratio, showDate, Unsure } from './model/values.js';
import { inDialect, knexAdapter } from './support.js';

const ROWS = 6;
const RUNS_PER_TABLE = 100;
const NUDGES = [[1], [-1], [1, -1], [-1, 1], [1, 1, -1], [-1, -1, 1]];

/** The places where an expression can stand. */
const STATEMENTS = [
  (sql) => `SELECT ${sql} FROM sample ORDER BY id`,
  (sql) => `SELECT v FROM (SELECT id, ${sql} v FROM sample) ORDER BY id`,
  (sql) => `SELECT MAX(${sql}) FROM sample GROUP BY id ORDER BY id`,
];

/** A value as JSON, with dates apart from text. */
function shown(value, kind) {
  if (value instanceof Ratio) return value.toNumber();
  if (value instanceof Date) {
    return {
      date: showDate(value / 1000 - value.getTimezoneOffset() * 60),
      ms: value.getMilliseconds(),
    };
  }
  return kind === 'date' && typeof value === 'number' ? { date: showDate(value), ms: 0 } : value;
}

function agree(a, b) {
  if (typeof a !== 'number' || typeof b !== 'number') {
    return JSON.stringify(a) === JSON.stringify(b);
  }
  return Math.abs(a - b) <= 1e-10 * Math.max(1, Math.abs(a));
}

/** For each row the value, or undefined where it is not sure. Nothing, if any row raises an error. */
function expectation(node, rows, traits) {
  const sureValue = (row) => {
    try {
      const [exact, ...nudged] = [[0], ...NUDGES].map((nudges) =>
        shown(evaluate(node, row, traits, nudges), node.kind),
      );
      return nudged.every((each) => agree(exact, each)) ? exact : undefined;
    } catch (error) {
      if (!(error instanceof Unsure)) throw error;
    }
  };
  try {
    return rows.map(sureValue);
  } catch (error) {
    if (!(error instanceof Raises)) throw error;
  }
}

const CHOICE = FUNCTIONS.find(({ kind, sql }) => kind === 'number' && sql.startsWith('CASE WHEN'));
const asValue = (node) =>
  node.kind === 'condition'
    ? {
        kind: 'number',
        entry: CHOICE,
        args: [node, { value: Ratio.of(1) }, { value: Ratio.of(0) }],
      }
    : node;

/** MySQL takes these arguments only as constants, and has no subexpressions. */
const MYSQL_LACKS =
  /^Write the (?:characters to trim|replacement) as a literal|subexpression of REGEXP_SUBSTR/;

describe("the model of Oracle's functions", () => {
  it("gives the reference's own examples", () => {
    const numbers = [
      [-1234567890, '9999999999S', '1234567890-'],
      [0, '99.99', '   .00'],
      [-0.2, '90.99', ' -0.20'],
      [0, '9999', '    0'],
      [123.45, 'FM999.009', '123.45'],
      [123, 'FM999.009', '123.00'],
    ];
    for (const [value, format, text] of numbers) {
      expect(formatNumber(Ratio.of(value), format)).to.equal(text);
    }
    const rule = (start) => FUNCTIONS.find(({ sql }) => sql.startsWith(start)).rule;
    const instr = rule('INSTR');
    expect([3, -3].map((at) => `${instr('CORPORATE FLOOR', 'OR', at, 2)}`)).to.eql(['14', '2']);
    const [later, earlier] = ['1995-02-02 00:00:00', '1995-01-01 00:00:00'].map(parseDate);
    const months = rule('MONTHS_BETWEEN').call({ computed: (value) => value }, later, earlier);
    expect(`${months.rounded(8)}`).to.equal('1.03225806');
    expect(formatDate(later)).to.equal('02-FEB-95');
  });

  for (const engine of enginesAndMysql) {
    it(`agrees with ${engine.name} on random expressions`, async () => {
      const traits = {
        floats: engine.dialect === 'sqlite',
        foldsCase: familyOf(engine) === 'mysql',
      };
      const choose = chooser(SEED);
      const { entries, call } = generator(
        choose,
        (entry) => !(entry.needsRegexps && traits.floats),
      );
      const db = await knexAdapter.open(engine);
      const oracle = knexAdapter.asOracle(db);
      const faults = new Map();
      let [rows, compared] = [[], 0];

      /** Describes how the engine differs from the model, if it does. */
      async function fault(node, statement) {
        const expected = expectation(asValue(node), rows, traits);
        if (!expected || expected.every((value) => value === undefined)) return;
        const binds = {};
        const sql = statement(render(asValue(node), binds));
        const asked = `${sql} with ${JSON.stringify(binds)}`;
        let actual;
        try {
          actual = (await oracle.execute(sql, binds, { outFormat: 4001 })).rows;
        } catch (error) {
          if (engine.dialect === 'mysql' && MYSQL_LACKS.test(error.message)) return;
          // Where the model is not sure of a row, that row may be an error.
          return expected.includes(undefined)
            ? undefined
            : `${asked}: ${error.message.slice(-250)}`;
        }
        compared++;
        const values = actual.map(([value]) => shown(value));
        const at = expected.findIndex(
          (value, row) => value !== undefined && !agree(value, values[row]),
        );
        if (at < 0) return;
        const columns = Object.entries(rows[at]).filter(([name]) =>
          sql.match(/\w+/g).includes(name),
        );
        const row = columns.map(
          ([name, value]) => `${name} = ${JSON.stringify(shown(value, 'date'))}`,
        );
        return `${asked} where ${row}: ${JSON.stringify(values[at])}, not ${JSON.stringify(expected[at])}`;
      }

      /** Notes the innermost part that is wrong on its own. The shortest stands for its function. */
      async function check(node, statement) {
        const found = node.entry && (await fault(node, statement));
        if (!found) return false;
        for (const arg of node.args) if (await check(arg, statement)) return true;
        if (!(faults.get(node.entry)?.length < found.length)) faults.set(node.entry, found);
        return true;
      }

      const runs = Math.max(RUNS * 2, entries.length * (IS_FULL_RUN ? 2 : 1));
      try {
        for (let run = 0; run < runs; run++) {
          if (run % RUNS_PER_TABLE === 0) {
            const table = sampleTable(choose, ROWS, engine.dialect);
            await engine.load(inDialect(engine, table.script));
            rows = table.rows;
          }
          const node = call(entries[run % entries.length], 1 + choose.below(3));
          await check(node, choose.pick(STATEMENTS));
        }
      } finally {
        await db.destroy();
      }
      expect(faults.size, ['', ...faults.values(), ''].join('\n')).to.equal(0);
      expect(compared).to.be.above(runs / 2);
    });
  }
});
