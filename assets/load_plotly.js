// Resolves to Plotly, which is fetched from our own server once for all components.
function loadPlotly(file) {
  window.plotlyLoading ??= new Promise((resolve, reject) => {
    // Streamlit's own script shows where the app is served, also behind a proxy.
    const streamlit = document.querySelector('script[type=module][src*="static/js/"]').src;
    const script = Object.assign(document.createElement("script"), { src: new URL(`../../${file}`, streamlit) });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.plotlyLoading;
      reject(new Error("The plots could not be fetched from the server. Change a setting to try again."));
    };
    document.head.append(script);
  });
  return window.plotlyLoading;
}
