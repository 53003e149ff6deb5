// Random tables and writes, against a small model of what Oracle takes and what it then holds.
import { expect } from 'chai';
import * as fc from 'fast-check';
import { describeSchemas, everyEngine, expectRows } from './support.js';

const RUNS = Number(process.env.ROWNUM_RUNS ?? (process.env.ROWNUM_FULL ? 100 : 30)) / 5;
const SEED = Number(process.env.ROWNUM_SEED ?? 1);

class Rejected extends Error {}
const reject = (errorNum) => {
  throw Object.assign(new Rejected(), { errorNum });
};

/** Each type has values to try, and says what it stores of one. The numbers are exact in binary. */
const number = (sql, digits, scale) => ({
  sql,
  values: [1, 2, 1.5, -1.5, 0.125, 9.96875, 99.5, 100],
  store(value) {
    const factor = 10 ** scale;
    const rounded =
      scale === undefined
        ? value
        : (Math.sign(value) * Math.round(Math.abs(value) * factor)) / factor;
    return Math.abs(rounded) < 10 ** digits ? rounded + 0 : reject(1438);
  },
});
const text = (sql, size, isPadded) => ({
  sql,
  values: ['a', 'A', 'a ', ' ', 'é', 'éé', 'ab  ', 'abc'],
  store(value) {
    const room = size - (sql.includes(' CHAR)') ? value.length : Buffer.byteLength(value));
    return room < 0 ? reject(12899) : value + ' '.repeat(isPadded ? room : 0);
  },
});
const NUMBERS = [
  number('NUMBER', 99),
  number('INTEGER', 38, 0),
  number('NUMBER(2)', 2, 0),
  number('NUMBER(2,1)', 1, 1),
  number('NUMBER(1,-1)', 2, -1),
];
const TYPES = [
  ...NUMBERS,
  text('VARCHAR2(2)', 2),
  text('VARCHAR2(3 CHAR)', 3),
  text('CHAR(3)', 3, true),
  text('CHAR(2 CHAR)', 2, true),
];
const NAMES = ['a', 'b', 'c'];
const PARENTS = [1, 2, 10];

const key = fc.shuffledSubarray([0, 1, 2], { minLength: 1 });
const scenarios = fc.record({
  types: fc.tuple(
    fc.constantFrom(...NUMBERS),
    fc.constantFrom(...TYPES),
    fc.constantFrom(...TYPES),
  ),
  parentType: fc.constantFrom(...NUMBERS.slice(0, 3)),
  required: fc.subarray([0, 1, 2], { maxLength: 1 }),
  primary: fc.option(key, { freq: 2 }),
  unique: fc.option(key),
  refers: fc.nat(2).map((each) => each === 0),
  checks: fc.boolean(),
  addsLater: fc.boolean(),
  // A value is picked from its type's by an index, and one past their end is NULL.
  writes: fc.array(
    fc.record({ updates: fc.nat(4), picks: fc.tuple(fc.nat(11), fc.nat(11), fc.nat(11)) }),
    { minLength: 25, maxLength: 25 },
  ),
});

function definitionsOf({
  types,
  parentType,
  required,
  primary,
  unique,
  refers,
  checks,
  addsLater,
}) {
  const list = (columns) => `(${columns.map((each) => NAMES[each])})`;
  const isOwnKey = unique && String([...unique].sort()) !== String([...(primary ?? [])].sort());
  const constraints = [
    primary && `PRIMARY KEY ${list(primary)}`,
    isOwnKey && `UNIQUE ${list(unique)}`,
    refers && 'FOREIGN KEY (a) REFERENCES p',
    checks && 'CHECK (a <> 2)',
  ].filter(Boolean);
  const columns = types.map(
    ({ sql }, at) => `${NAMES[at]} ${sql}${required.includes(at) ? ' NOT NULL' : ''}`,
  );
  return [
    `CREATE TABLE p (id ${parentType.sql} PRIMARY KEY)`,
    ...PARENTS.map((id) => `INSERT INTO p VALUES (${id})`),
    `CREATE TABLE t (id NUMBER, ${[...columns, ...(addsLater ? [] : constraints)]})`,
    ...(addsLater ? constraints.map((each) => `ALTER TABLE t ADD ${each}`) : []),
  ];
}

/** The row that Oracle would store, and the errors for which it could reject the row instead. */
function judge({ types, required, primary, unique, refers, checks }, others, values, isUpdate) {
  const errors = [];
  const row = values.map((value, at) => {
    try {
      return value === null ? null : types[at].store(value);
    } catch (error) {
      return (errors.push(error.errorNum), value);
    }
  });
  const clashes = (columns) =>
    columns?.some((at) => row[at] !== null) &&
    others.some((other) => columns.every((at) => other[at] === row[at]));
  if ([...required, ...(primary ?? [])].some((at) => row[at] === null)) {
    errors.push(isUpdate ? 1407 : 1400);
  }
  if (clashes(primary) || clashes(unique)) errors.push(1);
  if (refers && row[0] !== null && !PARENTS.includes(row[0])) errors.push(2291);
  if (checks && row[0] === 2) errors.push(2290);
  return { row, errors };
}

describeSchemas('Random tables', everyEngine, ({ execute }) => {
  it("take and reject the rows that Oracle's would", async () => {
    for (const scenario of await fc.sample(scenarios, { numRuns: RUNS, seed: SEED })) {
      const script = definitionsOf(scenario);
      for (const each of script) await execute(each);
      const rows = new Map();
      for (const [index, { updates, picks }] of scenario.writes.entries()) {
        const values = picks.map((pick, at) => scenario.types[at].values[pick] ?? null);
        const id = (updates === 0 && [...rows.keys()].at(-1)) || index + 1;
        const others = [...rows].filter(([other]) => other !== id).map(([, row]) => row);
        const { row, errors } = judge(scenario, others, values, rows.has(id));
        const sql = rows.has(id)
          ? 'UPDATE t SET a = :1, b = :2, c = :3 WHERE id = :4'
          : 'INSERT INTO t (a, b, c, id) VALUES (:1, :2, :3, :4)';
        const error = await execute(sql, [...values, id]).then(
          () => undefined,
          (cause) => cause,
        );
        const message = `${script.join('; ')}; ${sql} with ${JSON.stringify(values)}: ${error?.message}`;
        expect(error && (error.errorNum ?? 0), message).to.be.oneOf(
          errors.length > 0 ? errors : [undefined],
        );
        if (!error) rows.set(id, row);
      }
      expectRows(
        (await execute('SELECT a, b, c FROM t')).rows,
        [...rows.values()],
        false,
        script.join('; '),
      );
      for (const table of ['t', 'p']) await execute(`DROP TABLE ${table}`);
    }
  }).timeout(RUNS * 5000);
});
