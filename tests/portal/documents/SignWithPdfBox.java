import java.io.*;
import java.security.*;
import java.security.cert.X509Certificate;
import java.util.*;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.interactive.digitalsignature.*;
import org.apache.pdfbox.pdmodel.interactive.form.PDSignatureField;
import org.bouncycastle.cert.jcajce.JcaCertStore;
import org.bouncycastle.cms.*;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoGeneratorBuilder;

/** Arguments: the PDF, the field, a PKCS #12 file, its password, and the file to write. */
public class SignWithPdfBox {
    public static void main(String[] arguments) throws Exception {
        char[] password = arguments[3].toCharArray();
        KeyStore store = KeyStore.getInstance(new File(arguments[2]), password);
        String alias = store.aliases().nextElement();
        var signer = new CMSSignedDataGenerator();
        signer.addCertificates(new JcaCertStore(List.of(store.getCertificateChain(alias))));
        signer.addSignerInfoGenerator(new JcaSimpleSignerInfoGeneratorBuilder().build(
            "SHA256withRSA",
            (PrivateKey) store.getKey(alias, password),
            (X509Certificate) store.getCertificate(alias)));

        try (var pdf = PDDocument.load(new File(arguments[0]));
             var signed = new FileOutputStream(arguments[4])) {
            var signature = new PDSignature();
            signature.setFilter(PDSignature.FILTER_ADOBE_PPKLITE);
            signature.setSubFilter(PDSignature.SUBFILTER_ADBE_PKCS7_DETACHED);
            signature.setSignDate(Calendar.getInstance());
            var form = pdf.getDocumentCatalog().getAcroForm(null);
            ((PDSignatureField) form.getField(arguments[1])).setValue(signature);
            pdf.addSignature(signature);
            ExternalSigningSupport pending = pdf.saveIncrementalForExternalSigning(signed);
            var content = new CMSProcessableByteArray(pending.getContent().readAllBytes());
            pending.setSignature(signer.generate(content).getEncoded());
        }
    }
}
