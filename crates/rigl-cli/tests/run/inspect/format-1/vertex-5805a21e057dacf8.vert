#version 120
// </script><script>document.title = 'markup'</script><!-- <img src=x>
uniform mat4x3 skeleton[2];
uniform float lift;
void main() { gl_Position = gl_Vertex + vec4(skeleton[1] * gl_Vertex, lift); }
