const domNode = document.getElementById("reference");

window.SwaggerUIBundle({
  domNode,
  url: domNode.dataset.schema,
  docExpansion: "none",
  deepLinking: true,
  validatorUrl: null, // its badge would come from another host
});
