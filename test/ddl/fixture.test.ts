// All the cases in Oracle's SQL again, on a fixture that is made from Oracle's DDL.
import { portSql } from 'rownum-core/oracle';
import { cases, itPassesOracleCases } from '../oracle/runner.js';
import { knexAdapter, loadFixture, readBeside } from '../oracle/support.js';
import { IS_FULL_RUN } from '../support/effort.js';
import { betterSqlite, engines, FIXTURE } from '../support/engines.js';

const inOracle = (definition) =>
  definition
    .replace(/\bid integer/, 'id NUMBER(9)')
    .replace(/(dept_id|\bn) integer/g, '$1 NUMBER')
    .replace(/varchar/g, 'VARCHAR2')
    .replace(/decimal/g, 'NUMBER')
    .replace(/timestamp/g, 'DATE');

/** These two are about what goes wrong on a table that was made elsewhere. */
const ELSEWHERE = ['writes/set-default', 'dates/time-dropped'];
/** The cases that have tables of their own are left out. None of the others may get a warning here. */
const onFixture = cases
  .filter(({ id, setup, session }) => !setup && !session && !ELSEWHERE.includes(id))
  // A short run takes only the writes, which meet the tables' constraints and triggers.
  .filter(({ check }) => IS_FULL_RUN || check)
  .map((each) => ({ ...each, orWarned: false, warns: false }));

for (const engine of IS_FULL_RUN ? engines : [betterSqlite]) {
  const { dialect } = engine;
  const script = (FIXTURE + readBeside('fixture.sql')).replace(
    /create table [^;]*/g,
    (definition) =>
      // The loader finds the tables to drop by their bare names.
      portSql(inOracle(definition), { dialect }).sql.replace(
        /(?<=create table )["`](\w+)["`]/,
        '$1',
      ),
  );
  describe(`cases in Oracle's SQL, on tables from Oracle's DDL on ${engine.name}`, () => {
    itPassesOracleCases(engine, knexAdapter, onFixture, undefined, () =>
      loadFixture(engine, script),
    );
  });
}
