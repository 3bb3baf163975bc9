import { titleText } from './inline.js';
import {
  ancestorsOf,
  erase,
  findAll,
  hasClass,
  isTag,
  named,
  textOf,
  withAncestors,
} from './tree.js';
import type { Tag, Test } from './tree.js';

const RADIO_GROUP = /^(tabbed-set|vp-code-group|(sd-)?tab-set)$/;
const PANEL = /^(tabbed-block|tab-pane|sd-tab-content|tab-panel)$/;

const isPanel: Test = (tag) => tag.attributes.role === 'tabpanel' || hasClass(tag, PANEL);
const isTab: Test = ({ attributes }) => attributes.role === 'tab';

function pair(tabs: Tag[], panels: Tag[]): number {
  const byId = new Map(panels.map((panel) => [panel.attributes.id, panel]));
  const byTab = new Map(panels.map((panel) => [panel.attributes['aria-labelledby'], panel]));
  byId.delete(undefined);
  byTab.delete(undefined);
  const selected = tabs.find(({ attributes }) => attributes['aria-selected'] === 'true') ?? tabs[0];
  let empty = 0;
  tabs.forEach((tab, index) => {
    const { id, href, 'aria-controls': controls } = tab.attributes;
    const onlyPanel = tab === selected ? panels[0] : undefined;
    const panel =
      byId.get(controls ?? href?.slice(1)) ??
      byTab.get(id) ??
      (panels.length === 1 ? onlyPanel : panels[index]);
    if (panel && textOf(panel).trim() !== '') panel.attributes['data-tab'] = titleText(tab);
    else empty += 1;
    erase(tab);
  });
  return empty;
}

function radioPanels(group: Tag): Tag[] {
  const children = group.children.filter(isTag);
  const holder = children.find((tag) => hasClass(tag, /^blocks$/));
  const panels = holder?.children.filter(isTag) ?? findAll(group, isPanel, true);
  return panels.length > 0 ? panels : children.filter(named('div'));
}

/** Gives each panel its tab's name as `data-tab`, and counts the tabs that have no content. */
export function labelTabs(root: Tag): number {
  let empty = 0;
  const tabsIn = new Map<Tag, Tag[]>();
  const holders = withAncestors(findAll(root, isPanel).flatMap(({ parent }) => parent ?? []));

  for (const tab of findAll(root, isTab, true)) {
    const group = ancestorsOf(tab)
      .slice(0, 7)
      .find((tag) => holders.has(tag));
    if (!group) continue;
    const tabs = tabsIn.get(group) ?? [];
    tabs.push(tab);
    tabsIn.set(group, tabs);
  }
  for (const [group, tabs] of tabsIn) empty += pair(tabs, findAll(group, isPanel, true));

  for (const group of findAll(root, (tag) => hasClass(tag, RADIO_GROUP))) {
    const panels = new Set(radioPanels(group));
    const labels = findAll(group, (tag) => tag.name === 'label' || panels.has(tag), true);
    empty += pair(labels.filter(named('label')), [...panels]);
  }
  for (const { attributes } of findAll(root, ({ name }) => /-tab(-item)?$/.test(name))) {
    attributes['data-tab'] ??= attributes.label ?? attributes.name ?? attributes.title;
  }
  return empty;
}
