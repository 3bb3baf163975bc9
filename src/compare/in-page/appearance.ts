// Judges whether an element looks like its role. Part of the browser script that items.ts assembles.
import type { Role } from '../snapshot.js';
import type { Caches } from './elements.js';
import * as elements from './elements.js';

const { contextOf, hasOutline, parentOf } = elements;

export function looksLike(role: Role, element: Element, caches: Caches): boolean {
  const { style } = contextOf(element, caches);
  const around = [parentOf(element) ?? element, document.body].map(
    (outer) => contextOf(outer, caches).style,
  ) as [CSSStyleDeclaration, CSSStyleDeclaration];
  const isBolder = (other: CSSStyleDeclaration): boolean =>
    Number(style.fontWeight) >= Number(other.fontWeight) + 100;
  switch (role) {
    case 'heading':
      return around.some(
        (other) =>
          isBolder(other) || parseFloat(style.fontSize) >= parseFloat(other.fontSize) * 1.08,
      );
    case 'list item':
      return (
        style.display === 'list-item' &&
        (style.listStyleType !== 'none' || style.listStyleImage !== 'none')
      );
    case 'link':
      return (
        style.textDecorationLine !== 'none' ||
        around.some((other) => other.color !== style.color) ||
        isBolder(around[0]) ||
        hasOutline(element, caches) ||
        !element.textContent?.trim()
      );
    case 'control':
      return element.matches('[type=checkbox], [type=radio], [type=range], [type=file], summary')
        ? style.appearance !== 'none' ||
            hasOutline(element, caches) ||
            element.localName === 'summary'
        : hasOutline(element, caches);
    default:
      return true;
  }
}
