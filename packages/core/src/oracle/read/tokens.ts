// Tokenizes Oracle's SQL for the shared parser, and refuses the syntax that is not ported.

import { ORACLE_SYNTAX } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import { words } from '../../read/keywords.js';
import { MAX_LENGTH, tooLarge } from '../../read/limits.js';
import { tokenize, type Token } from '../../read/tokens.js';

/** Keywords of other engines, which Oracle takes for names. */
const NAMES = words(`
  limit window output top straight_join xor array binary symmetric variadic unknown isnull notnull use
  force indexed tablesample distinctrow quick abort fail current_user current_time current_role
  current_schema session_user json jsonb uuid time`);
/** Keywords of Oracle's that can be an alias too. */
const ALIASES = words('offset fetch left right full inner cross outer natural apply nulls using');

/** A word of `ALIASES` is a name before one of these tokens, where no keyword could stand. */
const ENDS_NAME = /^(?:[,.);]|from|where|on|order|group)$/;

const OTHER_CONDITIONS = [
  ...['nan', 'infinite', 'dangling', 'empty', 'json', 'a set', 'of', 'true', 'false'].map(
    (each) => `is ${each}`,
  ),
  ...['member of', 'submultiset', 'likec', 'like2', 'like4', 'overlaps ('],
];

const WAY_OUT = {
  months: 'A difference of dates as YEAR TO MONTH is not ported. Use MONTHS_BETWEEN.',
  partitionedJoin:
    'A partitioned outer join is not ported. CROSS JOIN to the distinct keys, and outer-join to that.',
  plsql: 'PL/SQL is not ported. Run its statements one by one, in a transaction.',
  link: 'A database link is not ported. Read the other database through a connection of its own.',
  flashback: 'A flashback query is not ported. Keep a history table, and select from that.',
  partition: 'Naming a partition is not ported. Filter on the partition key.',
  sample: 'SAMPLE is not ported. Filter on DBMS_RANDOM.VALUE.',
};

/**
 * Token sequences that are refused, each with its message. After the first word, `_` matches any
 * token.
 */
const NOT_PORTED: readonly (readonly [string, string])[] = [
  ['pivot xml', 'PIVOT XML is not ported. List the values in a plain PIVOT.'],
  ['dimension by', 'The MODEL clause is not ported. Use window functions or a recursive WITH.'],
  ['match_recognize (', 'MATCH_RECOGNIZE is not ported. Use LAG, LEAD and running sums.'],
  ['as of', WAY_OUT.flashback],
  ['versions between', WAY_OUT.flashback],
  ['sample ( _ )', WAY_OUT.sample],
  ['sample block', WAY_OUT.sample],
  ['partition (', WAY_OUT.partition],
  ['log errors', 'LOG ERRORS is not ported. Check the rows before writing them.'],
  ['bulk collect', WAY_OUT.plsql],
  ['with function', WAY_OUT.plsql],
  ['current of', 'WHERE CURRENT OF is not ported. Select the ROWID, and write by that.'],
  ['search depth first', 'The SEARCH clause is not ported. Use CONNECT BY, or sort by a path.'],
  [
    'search breadth first',
    'The SEARCH clause is not ported. Sort by a column that counts the steps.',
  ],
  ['cycle _ set', 'The CYCLE clause is not ported. Use CONNECT BY NOCYCLE.'],
  ['at time zone', 'AT TIME ZONE is not ported. Convert the time in the application.'],
  ['at local', 'AT LOCAL is not ported. Convert the time in the application.'],

  ['on overflow truncate', 'ON OVERFLOW is not ported. Cut the result with SUBSTR.'],
  ['with check option )', 'WITH CHECK OPTION in a subquery is not ported. Test the rows first.'],
  ['with read only )', 'WITH READ ONLY in a subquery is not ported. Leave it out.'],
  [') year to month', WAY_OUT.months],
  [') year ( _ ) to month', WAY_OUT.months],
  [') partition by (', WAY_OUT.partitionedJoin],
  ['partition by ( _ ) right', WAY_OUT.partitionedJoin],
  ['partition by ( _ ) left', WAY_OUT.partitionedJoin],
  ['partition by ( _ ) on', WAY_OUT.partitionedJoin],
  ['partition for (', WAY_OUT.partition],
  ['subpartition (', WAY_OUT.partition],
  ['with procedure', WAY_OUT.plsql],
  ['window _ as (', 'A named window is not ported. Write it out after OVER.'],
  ['fetch approx', 'FETCH APPROX is not ported. Write FETCH FIRST.'],
  [
    'partitions by',
    'FETCH with PARTITIONS is not ported. Rank the rows with ROW_NUMBER() in a view.',
  ],
  ['analytic view', 'An analytic view is not ported. Write GROUP BY.'],
  ['using nchar_cs', 'NCHAR_CS is not ported. Leave it out, since all text is Unicode here.'],
  ['( values (', 'VALUES as a table is not ported. Write SELECT ... FROM dual UNION ALL ....'],
  ['=>', 'An argument that is passed by name is not ported. Pass it by its place.'],
  ...OTHER_CONDITIONS.flatMap((each) => [each, each.replace(/^is /, 'is not ')]).map(
    (each) =>
      [
        each,
        `The condition ${each.toUpperCase()} is not ported. Write it as a comparison.`,
      ] as const,
  ),
  ['json_object (', "Oracle's JSON_OBJECT is not ported. Build the JSON in the application."],
  ['multiset', 'MULTISET is not ported. Join to the rows, and gather them in the application.'],
];

const byFirstWord = Map.groupBy(
  NOT_PORTED.map(([spelling, message]) => ({ spelling: spelling.split(' '), message })),
  ({ spelling }) => spelling[0],
);

const PLSQL_STARTS = words('begin declare call exec execute { <<');
const STATEMENT_STARTS = words('select with insert update delete merge (');

/** The tokens of one statement of Oracle's. What is not ported is refused here, by name. */
export function oracleTokens(text: string): Token[] {
  if (text.length > MAX_LENGTH) throw tooLarge(0);
  const tokens = [...tokenize(text, ORACLE_SYNTAX)].filter((token, index, all) => {
    // Only the hints that open a block mean anything.
    return token.type !== 'hint' || all[index - 1]?.word === 'select';
  });
  while (tokens.at(-1)?.word === '/' || tokens.at(-1)?.word === ';') tokens.pop();
  refuseOtherStatements(tokens[0]);
  return tokens.map((token, index) => {
    refuseNotPorted(tokens, index);
    return respell(token, tokens[index - 1]?.word, tokens[index + 1]?.word);
  });
}

function refuseOtherStatements(first: Token | undefined): void {
  if (!first) throw new Refusal('UNREADABLE_SQL', 'The text holds no statement.', 0);
  if (STATEMENT_STARTS.has(first.word)) return;
  const message = PLSQL_STARTS.has(first.word)
    ? WAY_OUT.plsql
    : `${first.text.toUpperCase()} is not ported here. Run DDL by itself, and any other such statement in the target's own SQL, through a builder or its own driver.`;
  throw new Refusal('UNSUPPORTED_SYNTAX', message, first.at);
}

function refuseNotPorted(tokens: readonly Token[], index: number): void {
  const { word, text, type, at } = tokens[index]!;
  if (type === 'word' && /[\u2018\u2019\u201c\u201d]/.test(text)) {
    throw new Refusal(
      'UNREADABLE_SQL',
      'This has a curly quote, as a word processor writes it. Use straight quotes.',
      at,
    );
  }
  if (type !== 'string' && text.startsWith('@')) {
    throw new Refusal('UNSUPPORTED_SYNTAX', WAY_OUT.link, at);
  }
  for (const { spelling, message } of byFirstWord.get(word) ?? []) {
    if (spelling.every((each, ahead) => each === '_' || tokens[index + ahead]?.word === each)) {
      const isTable = /^(?:into|\.)$/.test(tokens[index - 1]?.word ?? '');
      if (!isTable) throw new Refusal('UNSUPPORTED_SYNTAX', message, at);
    }
  }
}

/**
 * Maps Oracle's synonyms, such as UNIQUE, to the parser's keywords, and clears `word` where Oracle
 * means a name.
 */
function respell(token: Token, before: string | undefined, after: string | undefined): Token {
  const { word } = token;
  const isAlias =
    ALIASES.has(word) &&
    (ENDS_NAME.test(after ?? ';') ||
      before === 'as' ||
      (word === 'outer' && after !== 'join' && after !== 'apply'));
  if ((NAMES.has(word) && before !== 'with') || isAlias) return { ...token, word: '' };
  // As a symbol, the keyword is not taken for the alias of the table before it.
  const isPivot = /^(?:un)?pivot$/.test(word) && /^(?:\(|include|exclude)$/.test(after ?? '');
  if (isPivot && !/^(?:into|with|[.,])$/.test(before!)) return { ...token, type: 'symbol' };
  if (word === 'unique') return { ...token, word: 'distinct', text: 'distinct' };
  return word === 'return' && before !== '.' && after !== ',' && after !== '=' && after !== 'from'
    ? { ...token, word: 'returning' }
    : token;
}
