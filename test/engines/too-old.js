// What an old engine lacks ends in its own error, never in wrong rows. Such a test shows as pending.

const LACKS = [
  /RIGHT and FULL OUTER JOINs|required before HAVING/, // before SQLite 3.39
  /no such function: unhex/, // before SQLite 3.41
  /near "order": syntax error[^]*group_concat/, // before SQLite 3.44
  /parser stack overflow/, // before SQLite 3.46
  /syntax error at or near "with"/, // WITH TIES, before PostgreSQL 13
  /procedures cannot have OUT arguments|pg_terminate_backend\(integer, integer\)/, // before PostgreSQL 14
  /syntax error at or near "merge"|function regexp_(substr|instr|count)\(/, // before PostgreSQL 15
  /function regexp_replace\([^)]*integer, integer/, // before PostgreSQL 15
];

export const mochaHooks = {
  beforeEach() {
    const { fn } = this.currentTest;
    // A test that takes a callback reports its own end.
    if (fn.length > 0) return;
    this.currentTest.fn = async function () {
      try {
        await fn.call(this);
      } catch (error) {
        if (LACKS.some((pattern) => pattern.test(error.message))) this.skip();
        throw error;
      }
    };
  },
};
