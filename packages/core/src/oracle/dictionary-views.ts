// The dictionary views that are ported, with their columns. `ddl/dictionary.ts` makes their rows.

/** A `#` marks a number, and a `*` a column that only the ALL_ view has. */
const COLUMNS = `*OWNER TABLE_NAME COLUMN_NAME DATA_TYPE DATA_TYPE_MOD DATA_TYPE_OWNER #DATA_LENGTH #DATA_PRECISION #DATA_SCALE
  NULLABLE #COLUMN_ID #DEFAULT_LENGTH DATA_DEFAULT CHARACTER_SET_NAME #CHAR_COL_DECL_LENGTH #CHAR_LENGTH CHAR_USED
  DEFAULT_ON_NULL IDENTITY_COLUMN`;

const VIEWS = {
  TABLES:
    '*OWNER TABLE_NAME TABLESPACE_NAME STATUS #NUM_ROWS LAST_ANALYZED PARTITIONED IOT_TYPE TEMPORARY SECONDARY NESTED DROPPED',
  TAB_COLUMNS: COLUMNS,
  TAB_COLS: `${COLUMNS} HIDDEN_COLUMN VIRTUAL_COLUMN #INTERNAL_COLUMN_ID USER_GENERATED`,
  CONSTRAINTS: `OWNER CONSTRAINT_NAME CONSTRAINT_TYPE TABLE_NAME SEARCH_CONDITION SEARCH_CONDITION_VC R_OWNER R_CONSTRAINT_NAME
    DELETE_RULE STATUS DEFERRABLE DEFERRED VALIDATED GENERATED INDEX_NAME`,
  CONS_COLUMNS: 'OWNER CONSTRAINT_NAME TABLE_NAME COLUMN_NAME #POSITION',
  INDEXES:
    '*OWNER INDEX_NAME INDEX_TYPE TABLE_OWNER TABLE_NAME TABLE_TYPE UNIQUENESS TABLESPACE_NAME STATUS GENERATED CONSTRAINT_INDEX',
  IND_COLUMNS:
    '*INDEX_OWNER INDEX_NAME *TABLE_OWNER TABLE_NAME COLUMN_NAME #COLUMN_POSITION DESCEND',
  SEQUENCES:
    '*SEQUENCE_OWNER SEQUENCE_NAME #MIN_VALUE #MAX_VALUE #INCREMENT_BY CYCLE_FLAG ORDER_FLAG #CACHE_SIZE #LAST_NUMBER',
  VIEWS: '*OWNER VIEW_NAME #TEXT_LENGTH TEXT TEXT_VC READ_ONLY',
  TRIGGERS: '*OWNER TRIGGER_NAME TABLE_OWNER BASE_OBJECT_TYPE TABLE_NAME STATUS',
  USERS: 'USERNAME',
};

export interface DictionaryView {
  /** Its name with no USER_ or ALL_. */
  readonly subject: keyof typeof VIEWS;
  readonly columns: readonly { readonly name: string; readonly isNumber: boolean }[];
}

export function findDictionaryView(name: string): DictionaryView | undefined {
  const [, scope, written] = /^(USER|ALL)_(\w+)$/.exec(name) ?? [];
  const subject = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).find((each) => each === written);
  if (!subject) return undefined;
  const columns = VIEWS[subject].split(/\s+/).filter((each) => scope === 'ALL' || each[0] !== '*');
  return {
    subject,
    columns: columns.map((each) => ({ name: each.replace(/^\W/, ''), isNumber: each[0] === '#' })),
  };
}
