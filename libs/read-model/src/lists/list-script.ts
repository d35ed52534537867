import { SUFFIX_LENGTH } from './terms.js';

/** Part of the index that holds every node which meets one condition. */
export interface Source {
  /** For ZRANGEBYLEX. */
  ranges: [min: string, max: string][];
  /** Set if a node is in it when one of these, followed by its date and id, is in the index. */
  prefixes?: string[];
  /** Its ranges are in the order of the list. */
  ordered?: true;
  /** It only gives the order: a node that is not in it may match too. */
  optional?: true;
}

export interface Candidates {
  sources: Source[];
  /** The first node that the query finds is a parent, or the top of a branch. */
  scope?: 'parent' | 'branch';
  /** The first so many in the list's order are enough. */
  take?: number;
  descending?: boolean;
  /** Fetch their bodies, unless there are more of them than this. */
  bodiesUpTo: number;
}

/** The source is counted from 1; 0 is the scope, and -1 says that they are most of the tree. */
export type CandidatesReply = [] | [source: number, isAll: 0 | 1, ids: string[]];

export const LISTS = String.raw`
local function inIndexes(command, ...)
  return redis.call(command, INDEX, ...), query.preview and redis.call(command, DRAFT_INDEX, ...)
end

local function sizeOf(source)
  local size = 0
  for _, range in ipairs(source.ranges) do
    local live, draft = inIndexes('ZLEXCOUNT', range[1], range[2])
    size = size + live + (draft or 0)
  end
  return size
end

-- Nil if there are more than the cap. A branch goes by slugs, which hidden pages have too.
local function inScope(top, kind, cap)
  local ids, seen, parents, n = {}, {[top] = true}, {top}, 1
  while parents[n] do
    local prefix = (kind == 'parent' and 'c\t' or 's\t') .. locale .. '\t' .. parents[n]
    if #ids + redis.call('ZLEXCOUNT', INDEX, within(prefix)) > cap then return nil end
    for _, entry in ipairs(entries(prefix)) do
      local id = kind == 'parent' and idIn(entry) or entry:match('([^\t]+)\t%d+$')
      if not seen[id] then
        seen[id] = true; ids[#ids + 1] = id
        if kind == 'branch' then parents[#parents + 1] = id end
      end
    end
    n = n + 1
  end
  return ids
end

local function isInAll(sources, own, entry)
  local suffix = entry:sub(-${SUFFIX_LENGTH})
  for n, source in ipairs(query.preview and {} or sources) do
    local isIn = n == own or not source.prefixes
    for _, prefix in ipairs(isIn and {} or source.prefixes) do
      if redis.call('ZSCORE', INDEX, prefix .. suffix) then isIn = true; break end
    end
    if not isIn then return false end
  end
  return true
end

local function allOf(list, own)
  local ids, seen = {}, {}
  for _, range in ipairs(list.sources[own].ranges) do
    local live, draft = inIndexes('ZRANGEBYLEX', range[1], range[2])
    for _, part in ipairs({live, draft or {}}) do
      for _, entry in ipairs(part) do
        local id = idIn(entry)
        if not seen[id] and isInAll(list.sources, own, entry) then seen[id] = true; ids[#ids + 1] = id end
      end
    end
  end
  return ids
end

local function firstOf(list, own)
  local ranges, hits, seen, isAll = list.sources[own].ranges, {}, {}, 1
  for _, range in ipairs(ranges) do
    local from, to, taken = range[1], range[2], 0
    if list.descending then from, to = to, from end
    repeat
      local run = redis.call(list.descending and 'ZREVRANGEBYLEX' or 'ZRANGEBYLEX', INDEX, from, to, 'LIMIT', 0, list.take * 2)
      for _, entry in ipairs(run) do
        if taken < list.take and isInAll(list.sources, own, entry) then
          taken = taken + 1
          if not seen[idIn(entry)] then seen[idIn(entry)] = true; hits[#hits + 1] = entry:sub(-${SUFFIX_LENGTH}) end
        end
        from = '(' .. entry
      end
    until taken >= list.take or #run == 0
    if taken >= list.take then isAll = 0 end
  end
  if #ranges > 1 then table.sort(hits, function(a, b) if list.descending then return a > b end return a < b end) end
  local ids = {}
  for n = 1, isAll == 1 and #hits or math.min(#hits, list.take) do ids[n] = idIn(hits[n]) end
  return {own, isAll, ids}
end

-- Takes the shortest way to a superset of the list.
local function candidatesOf(list, top)
  local smallest, least, ordered, leastOrdered
  for n, source in ipairs(list.sources) do
    local size = sizeOf(source)
    if not source.optional and (not least or size < least) then smallest, least = n, size end
    if source.ordered and (not leastOrdered or size < leastOrdered) then ordered, leastOrdered = n, size end
  end
  local streams = list.take and ordered and not query.preview and (ordered == smallest or least > 4 * list.take)
  if list.scope then
    local ids = top and inScope(top, list.scope, streams and math.min(least, 4 * list.take) or least)
    if ids or not top then return {0, 1, ids or {}} end
  end
  if streams then return firstOf(list, ordered) end
  if least > maxNodes or (least > 5000 and least > state.nodes / 3) then return {-1, 1, {}} end
  return {smallest, 1, allOf(list, smallest)}
end`;
