import { RedisScript } from '#platform';
import { STILL_CURRENT } from '../index-entries.js';
import { LUA_KEYS } from '../keys.js';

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
  /** Fetch their blocks, with bodies, down to this level. */
  blocks?: number;
  /** Fetch a run of the first one's children, with their bodies. */
  children?: { offset: number; limit: number };
  /** Fetch the first one's previous and next sibling. */
  siblings?: true;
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
    ];

/** Fetches in one atomic step and decides nothing: what may be shown is up to `TreeView`. */
export const readScript = new RedisScript<Reply>(String.raw`
${LUA_KEYS}
local query, locale, maxNodes = cjson.decode(ARGV[1]), ARGV[2], tonumber(ARGV[3])
local stored = redis.call('GET', STATE)
local state = stored and cjson.decode(stored)
if not state or not state.ready then return nil end

local found, bodies, counts, probed, menus = {}, {}, {}, {}, {}
local main, aside = {byId = {}, list = {}}, {byId = {}, list = {}}
local targets, originals, bodyBytes = {}, {}, 0

local function load(id, into)
  into = into or main
  if into.byId[id] == nil then
    local outline = redis.call('HGET', NODES, id)
    into.byId[id] = outline
    if outline then into.list[#into.list + 1] = outline end
    if outline and (outline:find('"link"', 1, true) or outline:find('"alias"', 1, true)) then
      local version = cjson.decode(outline)[9][locale]
      if version and type(version[6]) == 'string' then
        targets[#targets + 1] = version[6]
        if version[5] == 'alias' then originals[id] = version[6] end
      end
    end
  end
  return into.byId[id]
end
local function parentOf(outline) return outline:match('^%["[^"]+","([^"]+)","([^"]+)"') end
local function loadLineage(id, into)
  local seen = {}
  while id and not seen[id] do
    seen[id] = true
    local outline = load(id, into)
    id = outline and parentOf(outline)
  end
end
-- Also that of an alias's original, whose id it returns.
local function loadBody(id)
  local seen = {}
  while true do
    seen[id] = true
    local body = bodyBytes <= ${MAX_BODY_BYTES} and redis.call('HGET', BODIES, id .. ' ' .. locale)
    if body then bodies[#bodies + 1] = id; bodies[#bodies + 1] = body; bodyBytes = bodyBytes + #body end
    if not originals[id] or seen[originals[id]] then return id end
    id = originals[id]
    load(id, aside)
  end
end

local function within(prefix) return '[' .. prefix .. '\t', '(' .. prefix .. '\n' end
local function entries(prefix) return redis.call('ZRANGEBYLEX', INDEX, within(prefix)) end
local function childrenOf(id) return 'c\t' .. locale .. '\t' .. id end
local function idIn(entry) return entry:sub(-36) end
local function count(id)
  local total = redis.call('ZLEXCOUNT', INDEX, within(childrenOf(id)))
  counts[#counts + 1] = id; counts[#counts + 1] = total
  return total
end

-- A URL ended when the first of its slugs did, so a route scores its earliest end.
local function walk(path)
  local level, score = {state.settings.rootId}, {[state.settings.rootId] = ${STILL_CURRENT}}
  for _, slug in ipairs(path) do
    if slug:find('\t', 1, true) then return {} end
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
  while depth > 0 and #level > 0 do
    local below = {}
    for _, parent in ipairs(level) do
      local children = entries(childrenOf(parent))
      size = size + #children
      if size > maxNodes then return false end
      for _, entry in ipairs(children) do
        local id = idIn(entry)
        if not seen[id] then seen[id] = true; below[#below + 1] = id; load(id) end
      end
    end
    level, depth = below, depth - 1
  end
  for _, id in ipairs(level) do count(id) end
  return true
end

local function loadBlocks(parent, depth)
  for _, entry in ipairs(entries('b\t' .. locale .. '\t' .. parent)) do
    if #main.list > maxNodes then return end
    load(idIn(entry)); loadBody(idIn(entry))
    if depth > 1 then loadBlocks(idIn(entry), depth - 1) end
  end
end

if query.path then found = walk(query.path) end
if query.root then found[#found + 1] = state.settings.rootId end
for _, ref in ipairs(query.refs or {}) do
  local entry = load(ref) and ref or entries('k\t' .. ref)[1]
  if entry then found[#found + 1] = idIn(entry) end
end
for _, id in ipairs(found) do
  loadLineage(id)
  local original = query.bodies and loadBody(id)
  if original and query.blocks then
    loadBlocks(original, query.blocks)
    if #main.list > maxNodes then return 'too-many' end
  end
end

local tops = found
if query.menus then
  menus, tops = redis.call('HMGET', NESTED, 'menus ' .. locale, 'menu-tags ' .. locale), {}
  if not menus[1] then
    tops = {state.settings.rootId}
    for _, entry in ipairs(entries('m')) do tops[#tops + 1] = idIn(entry); loadLineage(idIn(entry)) end
  end
end
if query.depth then
  for _, id in ipairs(tops) do
    if not descend(id, query.depth) then return 'too-many' end
  end
end

if query.children and found[1] then
  local first = redis.call('ZLEXCOUNT', INDEX, '-', '(' .. childrenOf(found[1]) .. '\t')
  local from = query.children.offset
  local to = math.min(count(found[1]), from + query.children.limit) - 1
  for _, entry in ipairs(from <= to and redis.call('ZRANGE', INDEX, first + from, first + to) or {}) do
    load(idIn(entry)); loadBody(idIn(entry))
  end
end

if query.siblings and found[1] then
  local parent, position = parentOf(load(found[1]) or '')
  if parent then
    local from, to = within(childrenOf(parent))
    local own = '(' .. childrenOf(parent) .. '\t' .. position .. '\t' .. found[1]
    local before = redis.call('ZREVRANGEBYLEX', INDEX, own, from, 'LIMIT', 0, 1)[1]
    local after = redis.call('ZRANGEBYLEX', INDEX, own, to, 'LIMIT', 0, 1)[1]
    if before then load(idIn(before)) end
    if after then load(idIn(after)) end
  end
end

if bodyBytes > ${MAX_BODY_BYTES} then return 'too-large' end

local n = 1
while targets[n] do loadLineage(targets[n], aside); n = n + 1 end

return {stored, main.list, aside.list, found, bodies, counts, probed, menus}
`);
