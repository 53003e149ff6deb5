import { expect } from 'chai';
import * as fc from 'fast-check';
import { lowerSql, RownumError } from 'rownum-core';
import { cases } from '../conformance/runner.js';
import { RUNS, SEED } from '../model/harness.js';
import { refusal } from '../support/results.js';

const DIALECTS = ['sqlite', 'postgres', 'mysql', 'mariadb', 'mssql', 'oracle'];
const TOP = 'SELECT id FROM emp WHERE ROWNUM';

describe('bad input', () => {
  /** The code, the statement with ^ before the place at fault, and any bindings. */
  const REFUSED = [
    ['UNBALANCED_SQL', 'SELECT id FROM ^(SELECT id FROM emp WHERE ROWNUM <= 2'],
    ['UNBALANCED_SQL', `${TOP} <= 2^)`],
    ['UNTERMINATED_SQL', "SELECT ^'a FROM emp WHERE ROWNUM <= 2"],
    ['UNTERMINATED_SQL', `${TOP} <= 2 ^/* note`],
    ['UNTERMINATED_SQL', `${TOP} <= 2 AND ^"name = 1`],
    ['UNREADABLE_SQL', `${TOP} <= ^`],
    ['UNREADABLE_SQL', `${TOP} <= 2 AND ^ORDER BY id`],
    ['UNREADABLE_SQL', 'SELECT CASE WHEN ROWNUM = 1 THEN 1 ^FROM emp'],
    ['MISSING_BIND', `${TOP} <= ^?`],
    ['MISSING_BIND', `${TOP} <= ? AND id > ^?`, [1]],
    ['MISSING_BIND', `${TOP} <= ^?`, [undefined]],
    ['MISSING_BIND', `${TOP} <= ^:last`, { first: 1 }],
    ['MISSING_BIND', `${TOP} <= ^:constructor`, {}],
    ['MISSING_BIND', `${TOP} <= ^:length`, [1]],
    ['BIND_MISMATCH', `^${TOP} <= ?`, [1, 2]],
    ['BIND_MISMATCH', `${TOP} <= ? AND id > ^:1`, [1]],
    ['INVALID_OPERATOR', `${TOP} ^=< 2`],
    ['INVALID_BOUND', `${TOP} <= ^?`, ['two']],
    ['INVALID_BOUND', `${TOP} <= ^?`, ['']],
    ['INVALID_BOUND', `${TOP} <= ^?`, [NaN]],
    ['INVALID_BOUND', `${TOP} <= 2 * ^? OR id = 1`, [{}]],
    ['INVALID_BOUND', 'SELECT * FROM (SELECT ROWNUM rn FROM emp) WHERE rn > ^?', ['1; --']],
    ['MISPLACED_ROWNUM', 'DELETE FROM emp WHERE id = 1 RETURNING ^ROWNUM'],
    ['UNSUPPORTED_SHAPE', '^UPDATE emp SET salary = 0 FROM dept WHERE ROWNUM <= 2'],
    ['UNSUPPORTED_SHAPE', '^DELETE FROM emp WHERE ROWNUM <= 2 ORDER BY id LIMIT 1'],
  ];
  for (const [code, marked, bindings] of REFUSED) {
    it(`gives ${code} for ${marked}`, async () => {
      for (const dialect of DIALECTS.slice(0, -1)) {
        const error = await refusal(() => lowerSql(marked.replace('^', ''), { dialect, bindings }));
        expect([error.name, error.code, error.position.offset], dialect).to.deep.equal([
          'RownumError',
          code,
          marked.indexOf('^'),
        ]);
      }
    });
  }

  it('gives the line and the column, whatever the line ends are', async () => {
    const error = await refusal(() =>
      lowerSql('SELECT id\r\nFROM emp\n  WHERE ROWNUM <= :n', { dialect: 'sqlite' }),
    );
    expect(error.position).to.include({ line: 3, column: 19 });
    expect(error.message).to.contain('line 3, column 19').and.contain('"n"');
  });

  it('names the argument at fault', async () => {
    const attempts = [
      ['UNKNOWN_DIALECT', '`dialect`', () => lowerSql('SELECT 1')],
      ['UNKNOWN_DIALECT', '`dialect`', () => lowerSql('SELECT 1', { dialect: 'toString' })],
      ['INVALID_ARGUMENT', 'SQL', () => lowerSql(undefined, { dialect: 'sqlite' })],
      [
        'INVALID_ARGUMENT',
        '`bindings`',
        () => lowerSql('SELECT ?', { dialect: 'sqlite', bindings: 5 }),
      ],
      [
        'INVALID_ARGUMENT',
        '`keys.jobs`',
        () => lowerSql('SELECT 1', { dialect: 'sqlite', keys: { jobs: 'id' } }),
      ],
    ];
    for (const [code, name, attempt] of attempts) {
      const error = await refusal(attempt);
      expect([error.code, error.message.includes(name)]).to.deep.equal([code, true]);
    }
  });

  it('returns or throws a RownumError on any text, and nothing else', function () {
    this.timeout(0);
    const statements = cases.map(({ sql }) => sql.match(/\w+|\s+|[^]/g));
    const extras = [
      '[',
      ']',
      '`',
      '"',
      '$$',
      '--',
      '/*',
      '/*+',
      '*/',
      '\\',
      '::',
      '@',
      '$1',
      ':',
      'TOP',
      'INTERVAL',
      'OVER',
      'WINDOW',
      'LATERAL',
      'é',
      '\0',
      '1e999',
    ];
    const piece = fc.oneof(
      fc.constantFrom(...new Set(statements.flat())),
      fc.constantFrom(...extras),
      fc.string(),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(piece, { maxLength: 2 })), {
      maxLength: 3,
    });
    const property = fc.property(
      fc.constantFrom(...statements),
      edits,
      fc.constantFrom(...DIALECTS),
      (words, changes, dialect) => {
        const edited = [...words];
        for (const [at, removed, added] of changes) {
          edited.splice(at % words.length, removed, ...added.map((each) => ` ${each} `));
        }
        const text = edited.join('');
        try {
          expect(
            lowerSql(text, { dialect, bindings: text.match(/\?/g)?.map(() => 2) }).sql,
          ).to.be.a('string');
        } catch (error) {
          if (!(error instanceof RownumError)) throw error;
        }
      },
    );
    return fc.assert(property, { seed: SEED, numRuns: RUNS * 10 });
  });
});
