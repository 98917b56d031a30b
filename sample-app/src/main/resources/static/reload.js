// Loads the page again, a few times at most, if one of its scripts or style sheets did not arrive.
// It is no module and imports nothing, so that it runs whichever of the others is missing.
{
  const MAX_RELOADS = 3;
  let incomplete = false;

  addEventListener('error', ({target}) => {
    incomplete ||= target instanceof HTMLScriptElement || target.rel === 'stylesheet';
  }, true);

  addEventListener('load', () => {
    const reloads = history.state?.reloads ?? 0;
    const again = incomplete && reloads < MAX_RELOADS;
    history.replaceState({...history.state, reloads: again ? reloads + 1 : 0}, '');
    document.getElementById('incomplete').hidden = !incomplete;
    if (again) setTimeout(() => location.reload(), 1000);
  });
}
