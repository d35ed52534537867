/** The id of something that is no node, such as a file. */
type ForeignId = string | number;

type Optional<Members> = { [Name in keyof Members]?: Members[Name] | null };
type Texts<Name extends string> = Optional<Record<Name, string>>;
type Operator = 'and' | 'or' | 'AND' | 'OR';

/** The value of each built-in property type. Selections of nodes are ids. */
export interface PropertyValues {
  text_line: string;
  text_area: string;
  text_editor: string;
  markdown: string;
  email: string;
  phone: string;
  color: string;
  password: string;
  url: string;
  date: string;
  time: string;
  datetime: string;
  resource_locator: string;
  route: string;
  number: number;
  checkbox: boolean;
  single_select: string | number | boolean;
  select: (string | number | boolean)[];
  segment_select: Record<string, string | null>;
  page_tree_route: Optional<{ page: { uuid: string } & Texts<'path'> }> & Texts<'path' | 'suffix'>;
  link: { provider: string; href: ForeignId } & Texts<
    'locale' | 'title' | 'target' | 'anchor' | 'query' | 'rel'
  >;
  location: { lat: number; long: number; zoom?: number | null } & Texts<
    'title' | 'street' | 'number' | 'code' | 'town' | 'country'
  >;
  page_selection: string[];
  single_page_selection: string;
  snippet_selection: string[];
  single_snippet_selection: string;
  tag_selection: string[];
  contact_account_selection: string[];
  media_selection: { ids: ForeignId[] } & Texts<'displayOption'>;
  single_media_selection: { id: ForeignId | null } & Texts<'displayOption'>;
  collection_selection: ForeignId[];
  single_collection_selection: ForeignId;
  target_group_selection: ForeignId[];
  teaser_selection: Texts<'presentAs'> & {
    items: ({ type: string; id: ForeignId; mediaId?: ForeignId | null } & Texts<
      'title' | 'description'
    >)[];
  };
  smart_content: Optional<{
    dataSource: ForeignId;
    includeSubFolders: boolean;
    categories: string[];
    categoryOperator: Operator;
    tags: string[];
    tagOperator: Operator;
    types: string[];
    sortBy: string;
    sortMethod: 'asc' | 'desc' | 'ASC' | 'DESC';
    limitResult: number;
    presentAs: string;
    audienceTargeting: boolean;
  }>;
}
