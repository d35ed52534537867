import { type ReactNode, lazy } from 'react';
import { StoredFile } from '../../media/stored-file.js';
import { type Widget, useHolder } from '../fields.js';
import { type Property, type WidgetProps, choice, selection } from '../model.js';

import { Blocks } from './blocks.js';
import { Pairs, Rows } from './containers.js';
import { Location, Seo, Tags } from './metadata.js';
import { LinkTo, PageTreeRoute, SmartContent, Teasers } from './references.js';
import { AudienceRules, Display, Segments, Variants } from './audiences.js';
import { FocalPoint, Hotspot, ImageMap } from './images.js';
import {
  Area,
  Colour,
  Flag,
  Instant,
  Json,
  Moment,
  Numeric,
  OneOf,
  Password,
  Several,
  line,
} from './scalars.js';
import { ContactsAndAccounts, MediaSelection, Selection } from './selections.js';

const Line = line();

/** What a rule of an audience compares with depends on what it goes by. */
function ConditionValue(props: WidgetProps<string>): ReactNode {
  const { type } = useHolder();
  if (type === 'page')
    return (
      <Selection
        {...(props as WidgetProps<string | string[]>)}
        property={selection('value', null, false)}
      />
    );
  if (type !== 'device') return <Line {...props} />;
  return (
    <OneOf
      {...(props as WidgetProps<string | number | boolean>)}
      property={choice('value', ['smartphone', 'tablet', 'desktop'])}
    />
  );
}

const BUILT_IN: Record<string, Widget> = {
  ...{
    text_line: Line,
    resource_locator: Line,
    route: Line,
    redirect_source: Line,
    redirect_target: Line,
  },
  ...{
    email: line('email'),
    phone: line('tel'),
    url: line('url'),
    password: Password,
    color: Colour,
  },
  ...{ text_area: Area, markdown: Area, text_editor: lazy(() => import('./rich-text.js')) },
  ...{ number: Numeric, checkbox: Flag, date: Moment, time: Moment, datetime: Moment },
  ...{
    single_select: OneOf,
    select: Several,
    tag_selection: Tags,
    segment_select: Segments,
  },
  ...{
    media_selection: MediaSelection,
    single_media_selection: MediaSelection,
    image_map: ImageMap,
  },
  ...{
    collection_selection: Selection,
    single_collection_selection: Selection,
    target_group_selection: Selection,
  },
  ...{
    contact_account_selection: ContactsAndAccounts,
    teaser_selection: Teasers,
    smart_content: SmartContent,
  },
  ...{
    link: LinkTo,
    location: Location,
    page_tree_route: PageTreeRoute,
    block: Blocks,
  },
  ...{
    seo: Seo,
    display: Display,
    audience_rules: AudienceRules,
    test_variants: Variants,
  },
  ...{ stored_file: StoredFile, focal_point: FocalPoint },
  // For the admin's own forms.
  ...{
    instant: Instant,
    rows: Rows,
    pairs: Pairs,
    hotspot: Hotspot,
    condition_value: ConditionValue,
  },
};

/** A project's widget wins, also over a built-in one. */
export function widgetFinder(own: Record<string, Widget>): (property: Property) => Widget {
  const all = new Map<string, Widget>(Object.entries({ ...BUILT_IN, ...own }));
  return ({ type, selects, params }) =>
    (params?.widget as Widget | undefined) ?? all.get(type) ?? (selects ? Selection : Json);
}
