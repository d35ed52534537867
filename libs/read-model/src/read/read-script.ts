import { RedisScript } from '#platform';
import { STILL_CURRENT } from '../index-entries.js';
import { LUA_KEYS } from '../keys.js';
import { type Candidates, type CandidatesReply, LISTS } from '../lists/list-script.js';

/** How many nodes that once had the same URL are considered. */
const MAX_CANDIDATES = 50;

export const MAX_BODY_BYTES = 32_000_000;

/** What to fetch. The nodes that are found always come with their ancestors. */
export interface Query {
  /** Find the nodes that have or had this URL, the most recent holder first. */
  path?: string[];
  /** Find these nodes, by id or key. */
  refs?: string[];
  /** Find the root. */
  root?: true;
  /** Fetch the finished menus or, failing that, the menu nodes down to `depth`. */
  menus?: true;
  /** Fetch the bodies of the nodes that are found. */
  bodies?: true;
  /** Fetch this many levels below them, and count the children of the last. */
  depth?: number;
  /** Fetch the bodies of those too. */
  bodiesBelow?: true;
  /** For a caller that needs no such count. */
  counts?: false;
  /** Fetch their blocks, with bodies, down to this level. */
  blocks?: number;
  /** Fetch a run of the first one's children, with their bodies. Not in a preview. */
  children?: { offset: number; limit: number };
  /** Fetch the first one's previous and next sibling. */
  siblings?: true;
  /** Fetch the nodes that a list could hold. */
  list?: Candidates;
}

/** What a visitor's clearance adds to a query. */
export interface Viewing {
  /** Lists and counts pass over these nodes. */
  closed?: string[];
  /** Finished menus are of use if they were made for this view. */
  commonView?: string;
  /** Fetch working copies too, and children in place of their counts. */
  preview?: true;
}

export type Reply =
  | null
  | 'too-many'
  | 'too-large'
  | [
      state: string,
      outlines: string[],
      targetsOfLinks: string[],
      found: string[],
      bodies: string[],
      counts: (string | number)[],
      probedSlugs: string[],
      menus: (string | null)[],
      drafts: string[],
      draftBodies: string[],
      idsOfRefs: (string | null)[],
      candidates: CandidatesReply,
    ];

const LOADING = String.raw`
local main, aside = {byId = {}, list = {}, hasLineage = {}}, {byId = {}, list = {}, hasLineage = {}}
local bodies, drafts, draftBodies = {}, {}, {}
local targets, originals, hasBody, bodyBytes = {}, {}, {}, 0

local function notePointer(id, outline)
  if not (outline:find('"link"', 1, true) or outline:find('"alias"', 1, true)) then return end
  local version = cjson.decode(outline)[9][locale]
  if not version or type(version[6]) ~= 'string' then return end
  targets[#targets + 1] = version[6]
  if version[5] ~= 'alias' then return end
  originals[id] = originals[id] or {}
  table.insert(originals[id], version[6])
end
local function load(id, into)
  into = into or main
  if into.byId[id] == nil then
    local outline = redis.call('HGET', NODES, id)
    into.byId[id] = outline
    if outline then into.list[#into.list + 1] = outline; notePointer(id, outline) end
    local draft = outline and query.preview and redis.call('HGET', DRAFTS, id)
    if draft then drafts[#drafts + 1] = draft; notePointer(id, draft) end
  end
  return into.byId[id]
end
local function parentOf(outline) return outline:match('^%["[^"]+","([^"]+)","([^"]+)"') end
local function loadLineage(id, into)
  local seen = (into or main).hasLineage
  while id and not seen[id] do
    seen[id] = true
    local outline = load(id, into)
    id = outline and parentOf(outline)
  end
end
local function fetchBody(from, id, into)
  local body = bodyBytes <= maxBytes and redis.call('HGET', from, id .. ' ' .. locale)
  if body then into[#into + 1] = id; into[#into + 1] = body; bodyBytes = bodyBytes + #body end
end
-- Also that of an alias's original. It returns the ids of them all.
local function loadBody(first)
  local ids, seen, n = {first}, {[first] = true}, 1
  while ids[n] do
    local id = ids[n]
    if not hasBody[id] then
      hasBody[id] = true
      fetchBody(BODIES, id, bodies)
      if query.preview then fetchBody(DRAFTS, id, draftBodies) end
    end
    for _, original in ipairs(originals[id] or {}) do
      if not seen[original] then seen[original] = true; ids[#ids + 1] = original; load(original, aside) end
    end
    n = n + 1
  end
  return ids
end`;

const INDEXES = String.raw`
local counts, isClosed, closedByParent = {}, {}, nil
for _, id in ipairs(query.closed or {}) do isClosed[id] = true end

local function within(prefix) return '[' .. prefix .. '\t', '(' .. prefix .. '\n' end
local function entries(prefix)
  local all = redis.call('ZRANGEBYLEX', INDEX, within(prefix))
  for _, entry in ipairs(query.preview and redis.call('ZRANGEBYLEX', DRAFT_INDEX, within(prefix)) or {}) do
    all[#all + 1] = entry
  end
  return all
end
local function childrenOf(id) return 'c\t' .. locale .. '\t' .. id end
local function idIn(entry) return entry:sub(-36) end

-- The ranks in the index of a node's closed children.
local function closedUnder(id)
  if not closedByParent then
    closedByParent = {}
    local outlines = {}
    for n, closed in ipairs(query.closed or {}) do outlines[n] = redis.call('HGET', NODES, closed) end
    for n, outline in ipairs(outlines) do
      local parent, position = parentOf(outline or '')
      if parent then
        closedByParent[parent] = closedByParent[parent] or {}
        table.insert(closedByParent[parent], childrenOf(parent) .. '\t' .. position .. '\t' .. query.closed[n])
      end
    end
  end
  local ranks = {}
  for _, entry in ipairs(closedByParent[id] or {}) do
    ranks[#ranks + 1] = redis.call('ZRANK', INDEX, entry) or nil
  end
  table.sort(ranks)
  return ranks
end
local function count(id)
  local total = redis.call('ZLEXCOUNT', INDEX, within(childrenOf(id)))
  -- Whichever is the shorter: the children, or the closed nodes.
  if closedByParent or total > #(query.closed or {}) then total = total - #closedUnder(id)
  elseif total > 0 then
    for _, entry in ipairs(entries(childrenOf(id))) do
      if isClosed[idIn(entry)] then total = total - 1 end
    end
  end
  counts[#counts + 1] = id; counts[#counts + 1] = total
  return total
end`;

const WALKS = String.raw`
local probed = {}

-- A URL ended when the first of its slugs did, so a route scores its earliest end.
local function walk(path)
  local level, score = {state.settings.rootId}, {[state.settings.rootId] = ${STILL_CURRENT}}
  for _, slug in ipairs(path) do
    if slug:find('\t', 1, true) then return {} end
    if #level == 0 then break end
    local reached, best = {}, {}
    for _, parent in ipairs(level) do
      probed[#probed + 1] = parent; probed[#probed + 1] = slug
      for _, entry in ipairs(entries('s\t' .. locale .. '\t' .. parent .. '\t' .. slug)) do
        local id, ended = entry:match('([^\t]+)\t(%d+)$')
        if not best[id] then reached[#reached + 1] = id end
        best[id] = math.max(best[id] or 0, math.min(score[parent], tonumber(ended)))
      end
    end
    table.sort(reached, function(a, b) return best[a] > best[b] or (best[a] == best[b] and a < b) end)
    level, score = {unpack(reached, 1, math.min(#reached, ${MAX_CANDIDATES}))}, best
  end
  return level
end

local function descend(top, depth)
  local level, seen, size = {top}, {[top] = true}, 1
  if query.preview and query.counts ~= false then depth = depth + 1 end
  while depth > 0 and #level > 0 do
    local below = {}
    for _, parent in ipairs(level) do
      for _, entry in ipairs(entries(childrenOf(parent))) do
        local id = idIn(entry)
        if not seen[id] and not isClosed[id] then
          size = size + 1
          if size > maxNodes then return false end
          seen[id] = true; below[#below + 1] = id; load(id)
          if query.bodiesBelow then loadBody(id) end
        end
      end
    end
    level, depth = below, depth - 1
  end
  if query.counts ~= false and not query.preview then
    for _, id in ipairs(level) do count(id) end
  end
  return true
end

local function loadBlocks(parent, depth)
  for _, entry in ipairs(entries('b\t' .. locale .. '\t' .. parent)) do
    if #main.list > maxNodes then return end
    load(idIn(entry)); loadBody(idIn(entry))
    if depth > 1 then loadBlocks(idIn(entry), depth - 1) end
  end
end

local function loadRun(parent, offset, limit)
  local wanted = math.min(count(parent) - offset, limit)
  if wanted <= 0 then return end
  local from = redis.call('ZLEXCOUNT', INDEX, '-', '(' .. childrenOf(parent) .. '\t') + offset
  local to = from + wanted - 1
  for _, rank in ipairs(closedUnder(parent)) do
    if rank <= from then from = from + 1 end
    if rank <= to then to = to + 1 end
  end
  for _, entry in ipairs(redis.call('ZRANGE', INDEX, from, to)) do
    if not isClosed[idIn(entry)] then load(idIn(entry)); loadBody(idIn(entry)) end
  end
end

local function loadSiblings(id)
  local parent, position = parentOf(load(id) or '')
  if not parent then return true end
  if query.preview then return descend(parent, 0) end
  local from, to = within(childrenOf(parent))
  local own = '(' .. childrenOf(parent) .. '\t' .. position .. '\t' .. id
  for command, bound in pairs({ZREVRANGEBYLEX = from, ZRANGEBYLEX = to}) do
    for _, entry in ipairs(redis.call(command, INDEX, own, bound, 'LIMIT', 0, #closedUnder(parent) + 1)) do
      if not isClosed[idIn(entry)] then load(idIn(entry)); break end
    end
  end
  return true
end`;

/** Fetches in one atomic step and decides nothing: what may be shown is up to `TreeView`. */
export const readScript = new RedisScript<Reply>(String.raw`
${LUA_KEYS}
local query, locale = cjson.decode(ARGV[1]), ARGV[2]
local maxNodes, maxBytes = tonumber(ARGV[3]), tonumber(ARGV[4])
local stored = redis.call('GET', STATE)
local state = stored and cjson.decode(stored)
if not state or not state.ready then return nil end
${LOADING}
${INDEXES}
${WALKS}
${LISTS}

local found = query.path and walk(query.path) or {}
if not found[1] and probed[1] then loadLineage(probed[#probed - 1], aside) end
if query.root then found[#found + 1] = state.settings.rootId end
local idsOfRefs = {}
for n, ref in ipairs(query.refs or {}) do
  local entry = load(ref) and ref or entries('k\t' .. ref)[1]
  idsOfRefs[n] = entry and idIn(entry) or false
  if entry then found[#found + 1] = idIn(entry) end
end
for _, id in ipairs(found) do
  loadLineage(id)
  for _, shown in ipairs(query.bodies and loadBody(id) or {}) do
    if query.blocks then loadBlocks(shown, query.blocks) end
  end
  if query.blocks and #main.list > maxNodes then return 'too-many' end
end

local tops, menus = found, {}
if query.menus then
  tops = {}
  if query.commonView and redis.call('HGET', NESTED, 'view ' .. locale) == query.commonView then
    menus = redis.call('HMGET', NESTED, 'menus ' .. locale, 'menu-tags ' .. locale)
  end
  if not menus[1] or menus[1] == '' then
    tops = {state.settings.rootId}
    for _, entry in ipairs(entries('m')) do tops[#tops + 1] = idIn(entry); loadLineage(idIn(entry)) end
  end
end
for _, id in ipairs(query.depth and tops or {}) do
  if not descend(id, query.depth) then return 'too-many' end
end
if query.children and found[1] then loadRun(found[1], query.children.offset, query.children.limit) end
if query.siblings and found[1] and not loadSiblings(found[1]) then return 'too-many' end
local candidates = query.list and candidatesOf(query.list, found[1]) or {}
for _, id in ipairs(candidates[3] or {}) do
  loadLineage(id)
  if #candidates[3] <= query.list.bodiesUpTo then loadBody(id) end
end
if bodyBytes > maxBytes then return 'too-large' end

local n = 1
while targets[n] do loadLineage(targets[n], aside); n = n + 1 end

return {stored, main.list, aside.list, found, bodies, counts, probed, menus, drafts, draftBodies, idsOfRefs, candidates}
`);
